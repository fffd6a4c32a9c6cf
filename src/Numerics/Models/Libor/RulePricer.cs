using System.Runtime.CompilerServices;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Simulation;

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
    private const int Pairs = LiborPaths.PathsPerTile / 2;

    /// <summary>Learns the rules in one shard, unless the deal leaves no choice.</summary>
    public static Computation<IPathPricer> Learn(LiborMarket market, int tiles)
    {
        var (rights, grid) = (market.Rights, market.Grid);

        // The forward swap pays nothing before the expiry, so by Jensen's inequality it is never right to enter it early.
        return rights.Length == 1 || grid.IsStrip || grid.Deal.Exercise == SwaptionExercise.Forward
            ? Computation.Done<IPathPricer>(
                new RulePricer([.. rights.Select(right => grid.IsStrip || right == rights[^1] ? ExerciseRule.Last : null)]))
            : Computation.Shard(cancellation => ExerciseRule.Learn(LiborPaths.Train(market, tiles, cancellation)))
                .Select<IPathPricer>(learnt => new RulePricer(learnt));
    }

    public Computation<SimulatedValue> Price(LiborMarket market, int tiles) =>
        MonteCarlo.Run(tiles * LiborPaths.PathsPerTile, (block, cancellation) => Run(market, block, cancellation)).Select(blocks =>
        {
            SampleSums Total(Func<Sums, SampleSums> part) => blocks.Select(part).Aggregate((sum, block) => sum + block);
            var (price, european) = (Total(sums => sums.Price), Total(sums => sums.European));
            double[] chances = [.. rules.Select((_, index) => blocks.Sum(sums => (double)sums.Counts[index]) / price.Count / 2)];
            return new SimulatedValue(price.Mean(), price.StandardError(), european.Mean(), chances)
            {
                PremiumError = Total(sums => sums.Premium).StandardError(),
                EuropeanError = european.StandardError(),
            };
        });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Sums Run(LiborMarket market, Block block, CancellationToken cancellation)
    {
        var (paths, rights) = (LiborPaths.Of(market), Array.ConvertAll(rules, _ => new RightOnPaths(LiborPaths.PathsPerTile)));
        var (isStrip, european) = (market.Grid.IsStrip, Array.IndexOf(market.Rights, market.Grid.European));
        var (payoffs, sums) = (new double[LiborPaths.PathsPerTile], new Sums { Counts = new int[rules.Length] });
        foreach (var _ in paths.Tiles(market.Seed, block, cancellation))
        {
            paths.Walk(rights);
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
        public SampleSums Price { get; set; }

        public SampleSums European { get; set; }

        public SampleSums Premium { get; set; }

        public required int[] Counts { get; init; }

        public void Add(double price, double european)
        {
            Price += SampleSums.Of(price);
            European += SampleSums.Of(european);
            Premium += SampleSums.Of(price - european);
        }
    }
}
