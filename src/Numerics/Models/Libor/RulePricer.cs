using System.Runtime.CompilerServices;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Models.Libor;

/// <summary>What a simulation finds for the rights that lie in the future, for a unit of notional.</summary>
/// <param name="Chances">Of exercise at each of those rights.</param>
internal sealed record SimulatedValue(double Price, double StandardError, double European, double[] Chances)
{
    public double? PremiumError { get; init; }

    public double? EuropeanError { get; init; }
}

/// <summary>An engine that has learnt what it needs of a deal, and prices it in that market or in one nearby.</summary>
internal interface IPathPricer
{
    Computation<SimulatedValue> Price(LiborMarket market, int tiles);
}

/// <summary>Prices a deal under fixed exercise rules, on antithetic paths in blocks that are shards.</summary>
/// <param name="rules">One for each right; null for one that is never used.</param>
internal sealed class RulePricer(ExerciseRule?[] rules) : IPathPricer
{
    private const int TilesPerShard = 128;
    private const int Pairs = LiborPaths.PathsPerTile / 2;

    /// <summary>Learns the rules in one shard, unless the deal leaves no choice.</summary>
    public static Computation<IPathPricer> Learn(LiborMarket market, int tiles)
    {
        var (rights, grid) = (market.Rights, market.Grid);

        // The forward swap pays nothing before the expiry, so by Jensen's inequality it is never right to enter it early.
        return rights.Length == 1 || grid.IsStrip || grid.Deal.Exercise == SwaptionExercise.Forward
            ? Computation.Done<IPathPricer>(
                new RulePricer([.. rights.Select(right => grid.IsStrip || right == rights[^1] ? ExerciseRule.Last : null)]))
            : Computation.Map([tiles], (count, cancellation) => ExerciseRule.Learn(LiborPaths.Train(market, count, cancellation)))
                .Select<IPathPricer>(learnt => new RulePricer(learnt[0]));
    }

    public Computation<SimulatedValue> Price(LiborMarket market, int tiles) =>
        Computation.Map(Block.Split(tiles, TilesPerShard), (block, cancellation) => Run(market, block, cancellation)).Select(blocks =>
        {
            var pairs = (double)tiles * Pairs;
            double Mean(Func<Sums, double> sum) => blocks.Sum(sum) / pairs;
            double Error(double mean, Func<Sums, double> squares) => Math.Sqrt(Math.Max(Mean(squares) - (mean * mean), 0) / (pairs - 1));
            var (price, european) = (Mean(sums => sums.Price), Mean(sums => sums.European));
            return new SimulatedValue(
                price, Error(price, sums => sums.PriceSquares), european,
                [.. rules.Select((_, index) => Mean(sums => sums.Counts[index]) / 2)])
            {
                PremiumError = Error(price - european, sums => sums.PremiumSquares),
                EuropeanError = Error(european, sums => sums.EuropeanSquares),
            };
        });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Sums Run(LiborMarket market, Block tiles, CancellationToken cancellation)
    {
        var (paths, rights) = (LiborPaths.Of(market), Array.ConvertAll(rules, _ => new RightOnPaths(LiborPaths.PathsPerTile)));
        var (isStrip, european) = (market.Grid.IsStrip, Array.IndexOf(market.Rights, market.Grid.European));
        var (payoffs, sums) = (new double[LiborPaths.PathsPerTile], new Sums { Counts = new int[rules.Length] });
        for (var tile = tiles.First; tile < tiles.First + tiles.Count; tile++)
        {
            cancellation.ThrowIfCancellationRequested();
            paths.Run(tile, rights);
            Array.Clear(payoffs);
            for (var index = 0; index < rules.Length; index++)
            {
                for (var path = 0; rules[index] is { } rule && path < payoffs.Length; path++)
                {
                    if ((isStrip || payoffs[path] == 0) && rule.Exercises(rights[index], path))
                    {
                        payoffs[path] += rights[index].Values[path];
                        sums.Counts[index]++;
                    }
                }
            }

            for (var pair = 0; pair < Pairs; pair++)
            {
                var values = european < 0 ? null : rights[european].Values;
                sums.Add(
                    (payoffs[pair] + payoffs[pair + Pairs]) / 2,
                    values is null ? 0 : (Math.Max(values[pair], 0) + Math.Max(values[pair + Pairs], 0)) / 2);
            }
        }

        return sums;
    }

    /// <summary>Over the means of antithetic pairs.</summary>
    internal sealed class Sums
    {
        public double Price { get; set; }

        public double PriceSquares { get; set; }

        public double European { get; set; }

        public double EuropeanSquares { get; set; }

        public double PremiumSquares { get; set; }

        public required int[] Counts { get; init; }

        public void Add(double price, double european)
        {
            (Price, PriceSquares) = (Price + price, PriceSquares + (price * price));
            (European, EuropeanSquares) = (European + european, EuropeanSquares + (european * european));
            PremiumSquares += (price - european) * (price - european);
        }
    }
}
