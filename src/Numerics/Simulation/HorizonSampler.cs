using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Simulation;

/// <summary>Draws the sum of the next returns of a process, over several horizons of the same paths.</summary>
internal static class HorizonSampler
{
    private const int PathsPerShard = 32 * PathWalker.Paths;

    /// <summary>For each horizon, the sums of all paths, lowest first.</summary>
    /// <param name="horizons">Numbers of steps, rising.</param>
    public static Computation<double[][]> Plan(PathProcess process, IReadOnlyList<int> horizons, int paths, long seed) => MonteCarlo
        .Run(paths, (block, cancellation) => Draw(process.CreateWalker(), horizons, block, seed, cancellation), PathsPerShard)
        .Select<double[][]>(blocks => [.. horizons.Select((_, horizon) => blocks.SelectMany(block => block[horizon]).Order().ToArray())]);

    private static double[][] Draw(PathWalker walker, IReadOnlyList<int> horizons, Block block, long seed, CancellationToken cancellation)
    {
        double[][] sums = [.. horizons.Select(_ => new double[block.Count])];
        var tile = new double[PathWalker.Paths];
        foreach (var (first, count) in walker.Tiles(seed, block, cancellation))
        {
            foreach (var (horizon, steps) in horizons.Index())
            {
                walker.Observe(steps, tile);
                Array.Copy(tile, 0, sums[horizon], first, count);
            }
        }

        return sums;
    }
}
