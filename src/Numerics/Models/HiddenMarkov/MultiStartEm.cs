using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.HiddenMarkov.Kernel;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>How one start ended, in the units of the data, with its experts by falling noise.</summary>
/// <param name="Start">The start's number, from 1.</param>
/// <param name="Occupancy">The expected number of training observations that each expert holds.</param>
/// <param name="TestScore">The mean log density over the test window, if there is one.</param>
internal sealed record StartReport(
    int Start,
    double LogLikelihood,
    int Iterations,
    EmStop Stop,
    Verdict Verdict,
    double[] Sigma,
    double[] Occupancy,
    double? TestScore);

/// <summary>The reports of some starts, and the best of them with its point in scaled units.</summary>
internal sealed record SearchResult(IReadOnlyList<StartReport> Starts, StartReport Winner, double[] Point);

/// <summary>EM from many random starts, a block of starts to a shard.</summary>
internal sealed class MultiStartEm(ExpertLayout layout, ReturnSample sample, EmLimits limits, long seed)
{
    // Enough that lanes which finish early find more work, and few enough that 200 starts spread over several cores.
    private const int StartsPerShard = 3 * Lanes.MostLanes;

    [ThreadStatic]
    private static (MultiStartEm Owner, IEmKernel Kernel) LastKernel;

    public ScaledSample Scaled { get; } = ScaledSample.Of(sample.Training);

    public Computation<SearchResult> Plan(int starts) => Computation.Map(Block.Split(starts, StartsPerShard), Run).Select(Merge);

    public IEmKernel CreateKernel() => IEmKernel.Create(layout, new LagProducts(Scaled.Values, layout.Lags));

    // The winner is chosen on training data alone: sound before spurious, then by likelihood, then by start.
    private static SearchResult Merge(IReadOnlyList<SearchResult> parts)
    {
        var best = parts.OrderBy(part => part.Winner.Verdict).ThenByDescending(part => part.Winner.LogLikelihood).First();
        return best with { Starts = [.. parts.SelectMany(part => part.Starts)] };
    }

    // A kernel's buffers are large objects, and making them for every shard would set off full collections of the silo's heap.
    private IEmKernel KernelOfThisThread()
    {
        if (LastKernel.Owner != this)
        {
            LastKernel = (this, CreateKernel());
        }

        return LastKernel.Kernel;
    }

    private SearchResult Run(Block block, CancellationToken cancellation)
    {
        var searches = Enumerable.Range(block.First, block.Count)
            .Select(start => new EmSearch(layout, limits, StartingPoints.Draw(layout, new RandomStream(seed, start))))
            .ToList();
        LaneScheduler.Run(KernelOfThisThread(), searches, cancellation);
        return Merge([.. searches.Select((search, index) => Report(search, block.First + index + 1))]);
    }

    private SearchResult Report(EmSearch search, int start)
    {
        int[] order = [.. Enumerable.Range(0, layout.Experts).OrderByDescending(expert => search.Best[layout.Noise(expert)])];
        var point = Reorder(search.Best, order);
        var model = ExpertParameters.Of(point, layout, Scaled);
        var report = new StartReport(
            start,
            Scaled.Unscale(search.LogLikelihood, layout),
            search.Iterations,
            search.Stop!.Value,
            SpuriousExperts.Judge(search.Best, search.Occupancy, layout, Scaled.Deviation),
            model.Noise,
            [.. order.Select(expert => search.Occupancy[expert])],
            sample.Test.Length == 0 ? null : ReturnModel.Score(RegimeFilter.After(model, sample.Training), sample)?.MeanLogScore);
        return new SearchResult([report], report, point);
    }

    private double[] Reorder(double[] point, int[] order)
    {
        var sorted = new double[point.Length];
        foreach (var (place, expert) in order.Index())
        {
            Array.Copy(point, layout.Coefficient(expert, 0), sorted, layout.Coefficient(place, 0), layout.Regressors);
            sorted[layout.Noise(place)] = point[layout.Noise(expert)];
            sorted[layout.Initial(place)] = point[layout.Initial(expert)];
            foreach (var (column, to) in order.Index())
            {
                sorted[layout.Transition(place, column)] = point[layout.Transition(expert, to)];
            }
        }

        return sorted;
    }
}
