using System.Numerics.Tensors;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simulation.Exotics;

namespace CalGrid.Numerics.Models.WeightedPaths;

/// <summary>One contract's sums over a block of paths with weights p. Its payoff is F.</summary>
/// <param name="Legs">The sums of p F: at the three spots of its ladder and at a higher rate, or without Greeks at today's alone.</param>
/// <param name="Squared">The sum of p^2 F, at today's spot.</param>
/// <param name="SquaredSquares">The sum of p^2 F^2.</param>
internal sealed record PayoffSums(double[] Legs, double Squared, double SquaredSquares);

/// <summary>The sums of one block of paths.</summary>
/// <param name="Weighted">Under p, of the benchmarks, the added forwards and the payoffs; null if no hedges are wanted.</param>
internal sealed record PricedBlock(double SquaredWeights, PayoffSums[] Payoffs, Moments? Weighted, Moments? Squared);

/// <summary>Draws the paths of a fit again, a block at a time, and sums contracts' payoffs under their weights.</summary>
internal sealed class WeightedPayoffs
{
    public const double RateMove = 0.005;

    // In deviations to maturity.
    private const double SpotMove = 0.1;

    private readonly PathSet _set;
    private readonly double[] _multipliers;
    private readonly IReadOnlyList<Contract> _contracts;
    private readonly ForwardCurve _market;
    private readonly Watch[] _watches;
    private readonly double[] _times;
    private readonly Lazy<PathProcess> _process;

    public WeightedPayoffs(PathSet set, double[] multipliers, IReadOnlyList<Contract> contracts, ForwardCurve market)
    {
        (_set, _multipliers, _contracts, _market, Layout) = (set, multipliers, contracts, market, set.Layout());
        var clock = set.Prior.Clock();
        _watches = [.. contracts.Select(contract => Watch.Of(contract, clock))];
        _times = [.. _watches.Distinct().SelectMany(watch => watch.Years.Times).Union(Layout.Dates).Order()];
        _process = new(set.Prior.CreateProcess);
        AddedForwards = [.. contracts.Select(contract => contract.Maturity).Except(Layout.Dates)];
    }

    public BenchmarkLayout Layout { get; }

    /// <summary>The maturities that are no expiries. A forward to each joins the benchmarks in the regression.</summary>
    public double[] AddedForwards { get; }

    public SpotLadder Ladder(Contract contract) =>
        SpotLadder.For(contract, _market.Spot, Math.Max(SpotMove * _set.Benchmarks[^1].Volatility * Math.Sqrt(contract.Maturity), 1e-6));

    /// <summary>The block's part of the weighted mean of the price over the forward, for each of the added forwards.</summary>
    public double[] SumShares(Block block, CancellationToken cancellation)
    {
        var sums = new double[AddedForwards.Length];
        foreach (var (tile, _, _, weights) in Walk(block, cancellation))
        {
            foreach (var (index, time) in AddedForwards.Index())
            {
                sums[index] += TensorPrimitives.Dot<double>(tile.Shares[IndexOf(time)], weights);
            }
        }

        return sums;
    }

    /// <param name="means">The paths are divided by these at those maturities, so that the forward is met there too.</param>
    public PricedBlock SumPayoffs(Block block, double[] means, bool withGreeks, bool withHedges, CancellationToken cancellation)
    {
        ForwardCurve[] markets = withGreeks ? [_market, _market.WithRatesShifted(RateMove)] : [_market];
        var summaries = _watches
            .Distinct()
            .ToDictionary(watch => watch, watch => Array.ConvertAll(markets, market => Summary(watch, market, means)));
        var sums = _contracts.Select(_ => new PayoffSums(new double[withGreeks ? 4 : 1], 0, 0)).ToArray();
        double[][] payoffs = [.. Enumerable.Range(0, withHedges ? sums.Length : 1).Select(_ => new double[PathWalker.Paths])];
        var width = withHedges ? Layout.Width + AddedForwards.Length + sums.Length : 0;
        var (weighted, squared, squaredWeights) = (new Moments.Builder(width), new Moments.Builder(width), 0.0);
        foreach (var (tile, firstPath, atDates, weights) in Walk(block, cancellation))
        {
            Summarise(summaries, tile, firstPath);
            squaredWeights += TensorPrimitives.SumOfSquares<double>(weights);
            for (var index = 0; index < sums.Length; index++)
            {
                sums[index] = Add(sums[index], _contracts[index], summaries[_watches[index]], weights, payoffs[withHedges ? index : 0]);
            }

            if (withHedges)
            {
                AddRows(atDates, [.. AddedForwards.Select(time => tile.Shares[IndexOf(time)]), .. payoffs], weights, weighted, squared);
            }
        }

        return new PricedBlock(squaredWeights, sums, withHedges ? weighted.Build() : null, withHedges ? squared.Build() : null);
    }

    private int IndexOf(double time) => Array.BinarySearch(_times, time);

    private PathSummary Summary(Watch watch, ForwardCurve market, double[] means)
    {
        var growths = Array.ConvertAll(watch.Years.Times, time => market.Forward(time) / market.Spot);
        growths[^1] /= Array.IndexOf(AddedForwards, watch.Years.Times[^1]) is >= 0 and var added ? means[added] : 1;
        return new PathSummary(watch, growths);
    }

    private IEnumerable<(PathPrior.Tile Tile, int FirstPath, double[][] AtDates, double[] Weights)> Walk(
        Block block,
        CancellationToken cancellation)
    {
        var tile = new PathPrior.Tile(_set.Prior, _process.Value, _times);

        // An earlier look into the step of an expiry changes the path there, and the weights belong to the unchanged one.
        var weighed = Layout.Dates.Any(date => IndexOf(date) > 0 && _set.Prior.ShareStep(_times[IndexOf(date) - 1], date))
            ? new PathPrior.Tile(_set.Prior, _process.Value, Layout.Dates)
            : null;
        var atDates = weighed?.Shares ?? Array.ConvertAll(Layout.Dates, date => tile.Shares[IndexOf(date)]);
        var (row, weights) = (new CashFlowRow(Layout.Width + 1), new double[PathWalker.Paths]);
        foreach (var (first, count) in tile.Tiles(_set.Seed, block, cancellation))
        {
            weighed?.Restart(_set.Seed, block.First + first);
            Array.Clear(weights);
            for (var path = 0; path < count; path++)
            {
                Layout.Fill(atDates, path, row);
                weights[path] = Math.Exp(Math.Max(row.Dot(_multipliers) - _set.LogTotal, -300));
            }

            yield return (tile, block.First + first, atDates, weights);
        }
    }

    private void Summarise(Dictionary<Watch, PathSummary[]> summaries, PathPrior.Tile tile, int firstPath)
    {
        foreach (var (watch, own) in summaries)
        {
            Array.ForEach(own, summary => summary.Restart(_set.Seed, firstPath));
            foreach (var (index, time) in watch.Years.Times.Index())
            {
                Array.ForEach(own, summary => summary.Add(index, tile.Shares[IndexOf(time)], tile.Volatilities[IndexOf(time)]));
            }
        }
    }

    // Today's spot comes last, so that its payoffs are the ones left in the buffer.
    private PayoffSums Add(PayoffSums sums, Contract contract, PathSummary[] summaries, double[] weights, double[] payoffs)
    {
        var ladder = Ladder(contract);
        var today = sums.Legs.Length > 1 ? ladder.Own : 0;
        for (var turn = 1; turn <= sums.Legs.Length; turn++)
        {
            var leg = (today + turn) % sums.Legs.Length;
            summaries[leg / 3].Pay(contract, leg == today || leg == 3 ? _market.Spot : ladder[leg], payoffs);
            sums.Legs[leg] += TensorPrimitives.Dot<double>(payoffs, weights);
        }

        Span<double> weighted = stackalloc double[PathWalker.Paths];
        TensorPrimitives.Multiply(payoffs, weights, weighted);
        return sums with
        {
            Squared = sums.Squared + TensorPrimitives.Dot<double>(weighted, weights),
            SquaredSquares = sums.SquaredSquares + TensorPrimitives.SumOfSquares<double>(weighted),
        };
    }

    private void AddRows(double[][] atDates, double[][] further, double[] weights, Moments.Builder weighted, Moments.Builder squared)
    {
        var row = new CashFlowRow(Layout.Width + further.Length + 1);
        for (var path = 0; path < weights.Length; path++)
        {
            Layout.Fill(atDates, path, row);
            for (var column = 0; column < further.Length; column++)
            {
                row.Add(Layout.Width + column, further[column][path]);
            }

            weighted.Add(row, weights[path]);
            squared.Add(row, weights[path] * weights[path]);
        }
    }
}
