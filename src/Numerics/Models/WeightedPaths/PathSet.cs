using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Numerics.Models.WeightedPaths;

/// <summary>All that defines the paths of a fit and their cash flows. It is the fit's state: paths are drawn again, never stored.</summary>
/// <param name="LogTotal">The logarithm of the sum over paths of exp(g . l).</param>
internal sealed record PathSet(PathPrior Prior, int Paths, long Seed, IReadOnlyList<Benchmark> Benchmarks, int Buckets, double LogTotal = 0)
{
    // Up to here a round of shards costs more than it saves, and the whole search is one shard.
    private const int MostPathsInOneShard = 65_536;

    public IEnumerable<Block> Blocks() => MonteCarlo.Blocks(0, Paths);

    public BenchmarkLayout Layout() => new(Benchmarks, Buckets);

    /// <summary>Plans the search for the weights.</summary>
    /// <param name="softened">Whether to let every price miss a little, to see which of them cannot be met.</param>
    public Computation<Weighting> Weigh(bool softened)
    {
        Computation<Weighting> Search()
        {
            var (layout, process) = (Layout(), Prior.CreateProcess());
            var scales = layout.Scales;
            List<Lazy<IScenarioBlock>> blocks = [.. Blocks().Select(block => new Lazy<IScenarioBlock>(() => Draw(layout, process, block)))];
            return new Reweighting(blocks, Paths, layout.Prices, scales).Fit(softened ? layout.Penalty.Softened(scales) : layout.Penalty);
        }

        return Paths > MostPathsInOneShard
            ? Search()
            : Computation.Shard(cancellation => Search().Run(cancellation).WithoutCurvature());
    }

    private IScenarioBlock Draw(BenchmarkLayout layout, PathProcess process, Block block)
    {
        var tile = new PathPrior.Tile(Prior, process, layout.Dates);
        var shares = Array.ConvertAll(layout.Dates, _ => new double[block.Count]);
        foreach (var (first, count) in tile.Tiles(Seed, block, CancellationToken.None))
        {
            for (var date = 0; date < shares.Length; date++)
            {
                Array.Copy(tile.Shares[date], 0, shares[date], first, count);
            }
        }

        var drawn = new DrawnBlock(layout, shares);
        return Paths > MostPathsInOneShard ? drawn : new StoredRows(drawn, layout.Width);
    }

    private sealed class DrawnBlock(BenchmarkLayout layout, double[][] shares) : IScenarioBlock
    {
        public int Count => shares[0].Length;

        public void Fill(int scenario, CashFlowRow row) => layout.Fill(shares, scenario, row);
    }
}
