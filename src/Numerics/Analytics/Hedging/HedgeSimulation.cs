using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>What became of the hedges on each path, in today's money.</summary>
/// <param name="Errors">The payoff less the delta hedge that began with the premium.</param>
/// <param name="MarginGains">What each unit of the safety multiple adds to the writer's profit.</param>
/// <param name="StopLosses">The payoff less the stop-loss hedge that began with the intrinsic value.</param>
/// <param name="Volatility">The yearly volatility of the paths between the hedging dates.</param>
internal sealed record HedgeOutcomes(double[] Errors, double[] MarginGains, double[] StopLosses, double Volatility);

/// <summary>Runs the delta hedge, Sircar's correction to it and the stop-loss hedge side by side, at equally spaced dates.</summary>
internal sealed class HedgeSimulation(HedgedBook book, HedgePaths source, int hedges, SafetyMargin? margin, long seed)
{
    private const double MovesPerShard = 2e6;

    public Computation<HedgeOutcomes> Plan(int paths)
    {
        var pathsPerShard = MovesPerShard / (source.Moves + ((double)hedges * book.Legs.Count));
        return MonteCarlo.Run(paths, Run, pathsPerShard).Select(blocks =>
            new HedgeOutcomes(
                PackedNumbers.Join(blocks.Select(block => block.Errors)),
                PackedNumbers.Join(blocks.Select(block => block.MarginGains)),
                PackedNumbers.Join(blocks.Select(block => block.StopLosses)),
                Math.Sqrt(blocks.Sum(block => block.SquaredReturns) / paths / book.Maturity)));
    }

    private Partial Run(Block block, CancellationToken cancellation)
    {
        var (walker, drift) = (source.Process.CreateWalker(), source.Drift - book.Market.Carry);
        var (logPrice, logReturns) = (Math.Log(book.Price), new double[PathWalker.Paths]);
        var opening = new Account(book.Price, logPrice, book.PutValue(book.Price, book.Maturity), margin?.Margin ?? 0, Payoff(book.Price));
        var accounts = new Account[block.Count];
        Array.Fill(accounts, opening);
        foreach (var tile in walker.Tiles(seed, block, cancellation))
        {
            for (var date = 1; date <= hedges; date++)
            {
                cancellation.ThrowIfCancellationRequested();
                var (time, timeLeft) = (book.Maturity * date / hedges, book.Maturity * (hedges - date + 1) / hedges);
                walker.Observe(time, logReturns);
                for (var path = 0; path < tile.Count; path++)
                {
                    Hold(ref accounts[tile.First + path], timeLeft, logPrice + logReturns[path] + (drift * time));
                }
            }
        }

        return Array.TrueForAll(accounts, account => double.IsFinite(account.Delta))
            ? new(
                new([.. accounts.Select(account => Payoff(account.Price) - account.Delta)]),
                new([.. accounts.Select(account => account.Margin)]),
                new([.. accounts.Select(account => Payoff(account.Price) - account.StopLoss)]),
                accounts.Sum(account => account.SquaredReturns))
            : throw new InputException($"Some {source.Name} paths leave the range of a double. Check the units of the parameters.");
    }

    private double Payoff(double price) => book.PutValue(price, 0);

    // Sets each hedge at the last price, and holds it to the next.
    private void Hold(ref Account account, double timeLeft, double nextLogPrice)
    {
        var next = Math.Exp(nextLogPrice);
        var move = next - account.Price;
        account.Delta += move * book.PutDelta(account.LogPrice, timeLeft);
        account.Margin += margin is null ? 0 : move * margin.At(account.LogPrice, timeLeft).LogSlope / account.Price;
        for (var index = 0; index < book.Legs.Count; index++)
        {
            account.StopLoss -= account.Price < book.Legs[index].Strike ? move * book.Legs[index].Quantity : 0;
        }

        account.SquaredReturns += (nextLogPrice - account.LogPrice) * (nextLogPrice - account.LogPrice);
        (account.Price, account.LogPrice) = (next, nextLogPrice);
    }

    /// <summary>One path's last price, and the worth of each of its three hedges.</summary>
    private record struct Account(double Price, double LogPrice, double Delta, double Margin, double StopLoss, double SquaredReturns = 0);

    private sealed record Partial(PackedNumbers Errors, PackedNumbers MarginGains, PackedNumbers StopLosses, double SquaredReturns);
}
