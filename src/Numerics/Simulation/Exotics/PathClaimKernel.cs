using System.Numerics.Tensors;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Simulation.Exotics;

/// <summary>
/// What makes a <see cref="Claim"/> one on a whole path: the contract, how it watches, and the market that it starts from.
/// </summary>
internal sealed record PathClaim(Contract Contract, Watch Watch, ForwardCurve Market, double TimePerYear);

/// <summary>Sums the payoffs of claims that share a process and a watch over a block of paths, a tile at a time.</summary>
internal static class PathClaimKernel
{
    public static ClaimSums[] Run(IReadOnlyList<Claim> claims, long seed, Block block, CancellationToken cancellation)
    {
        var (_, watch, _, timePerYear) = claims[0].Path!;
        var times = watch.Years.Times;
        var summaries = claims.Select(claim => claim.Path!.Market).DistinctBy(market => market.Points).ToDictionary(
            market => market.Points,
            market => new PathSummary(watch, Array.ConvertAll(times, time => market.Forward(time) / market.Spot)));
        PathSummary[] all = [.. summaries.Values];
        var walker = claims[0].Process.CreateWalker();
        var (shares, volatilities, payoffs) = (new double[PathWalker.Paths], new double[PathWalker.Paths], new double[PathWalker.Paths]);
        var sums = new ClaimSums[claims.Count];
        foreach (var (first, count) in walker.Tiles(seed, block, cancellation))
        {
            Array.ForEach(all, summary => summary.Restart(seed, block.First + first));
            for (var index = 0; index < times.Length; index++)
            {
                walker.Observe(times[index] * timePerYear, shares);
                Elementary.Exp(shares, shares);
                if (watch.Bridges)
                {
                    walker.ReadVolatilities(volatilities);
                }

                Array.ForEach(all, summary => summary.Add(index, shares, volatilities));
            }

            TensorPrimitives.Subtract(shares, 1, shares);
            foreach (var (index, claim) in claims.Index())
            {
                summaries[claim.Path!.Market.Points].Pay(claim.Path.Contract, claim.Path.Market.Spot, payoffs);
                sums[index] += Sum(payoffs.AsSpan(0, count), shares.AsSpan(0, count));
            }
        }

        return sums;
    }

    private static ClaimSums Sum(ReadOnlySpan<double> payoffs, ReadOnlySpan<double> controls)
    {
        var sums = default(ClaimSums);
        for (var path = 0; path < payoffs.Length; path++)
        {
            var (payoff, control) = (payoffs[path], controls[path]);
            sums += new ClaimSums(payoff, payoff * payoff, payoff * control, control, control * control, Math.Abs(control));
        }

        return sums;
    }
}
