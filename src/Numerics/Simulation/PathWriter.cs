using System.Collections.Immutable;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Simulation;

/// <summary>Whole paths, laid end to end.</summary>
/// <param name="Times">The time of each trade; empty for a model in steps.</param>
internal sealed record PathBlock(
    [property: JsonConverter(typeof(PackedColumnConverter<double>))] ImmutableArray<double> Returns,
    [property: JsonConverter(typeof(PackedColumnConverter<DateTime>))] ImmutableArray<DateTime> Times);

/// <summary>Simulates paths that are kept, in shards of whole paths.</summary>
internal static class PathWriter
{
    private const int ValuesPerShard = 250_000;

    public static Computation<IReadOnlyList<PathBlock>> Steps(PathProcess process, int paths, int steps, long seed)
    {
        var tiles = Math.Max(1, ValuesPerShard / steps / PathWalker.Paths);
        return Computation.Map(
            Block.Split(paths, tiles * PathWalker.Paths), (block, cancellation) => Walk(process, block, steps, seed, cancellation));
    }

    /// <param name="start">Trades follow this time, in the sessions of weekdays.</param>
    public static Computation<IReadOnlyList<PathBlock>> Trades(
        TradeModel model, ModelInput input, DateTime start, int paths, int steps, long seed)
    {
        var hours = TradeModel.HoursOf(input.Settings);
        return Computation.Map(Block.Split(paths, Math.Max(1, ValuesPerShard / steps)), (block, cancellation) =>
        {
            var (returns, times) = (new List<double>(), new List<DateTime>());
            for (var path = block.First; path < block.First + block.Count; path++)
            {
                cancellation.ThrowIfCancellationRequested();
                var clock = new SessionClock(hours, start);
                foreach (var tick in model.CreateTicks(input, hours.SecondsSinceOpen(start), new RandomStream(seed, path)).Take(steps))
                {
                    returns.Add(tick.LogReturn);
                    times.Add(clock.Advance(tick.Wait));
                }
            }

            return new PathBlock([.. returns], [.. times]);
        });
    }

    private static PathBlock Walk(PathProcess process, Block block, int steps, long seed, CancellationToken cancellation)
    {
        var walker = process.CreateWalker();
        var returns = new double[block.Count * steps];
        var (before, after) = (new double[PathWalker.Paths], new double[PathWalker.Paths]);
        foreach (var tile in walker.Tiles(seed, block, cancellation))
        {
            Array.Clear(before);
            for (var step = 0; step < steps; step++)
            {
                cancellation.ThrowIfCancellationRequested();
                walker.Observe(step + 1, after);
                for (var path = 0; path < tile.Count; path++)
                {
                    returns[((tile.First + path) * steps) + step] = after[path] - before[path];
                }

                (before, after) = (after, before);
            }
        }

        return new PathBlock([.. returns], []);
    }
}
