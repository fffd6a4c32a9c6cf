using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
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
/// <param name="SoundPoints">The point of each sound start, in order, if they are to be averaged.</param>
internal sealed record SearchResult(IReadOnlyList<StartReport> Starts, StartReport Winner, double[] Point, double[][] SoundPoints);

/// <summary>What a search for one design is given.</summary>
/// <param name="WarmUp">The training returns that serve as lags only. Rival designs share it, so their likelihoods compare.</param>
internal sealed record SearchTask(ExpertDesign Design, ReturnSample Sample, int WarmUp, EmLimits Limits, long Seed);

/// <summary>EM from many random starts, a block of starts to a shard.</summary>
internal abstract class MultiStartSearch(SearchTask task)
{
    public SearchTask Task => task;

    public Computation<SearchResult> Plan(int starts, bool keepsPoints) => Computation
        .Map(Block.Split(starts, StartsPerLane(starts) * Lanes.MostLanes), (block, cancellation) => Run(block, keepsPoints, cancellation))
        .Select(Merge);

    /// <summary>A point in the units of the data, with its experts by falling noise.</summary>
    public abstract ExpertParameters ModelOf(double[] point);

    /// <summary>The errors, shaped like the estimates, with NaN on a boundary; null if the optimum is not a strict maximum.</summary>
    public abstract ExpertParameters? StandardErrors(double[] point);

    /// <summary>Enough that lanes which finish early find more work, and few enough that 200 starts spread over several cores.</summary>
    protected virtual int StartsPerLane(int starts) => 3;

    /// <summary>Runs each start to its end. The reports lack their test scores.</summary>
    protected abstract IEnumerable<(StartReport Report, double[] Point)> Climb(Block starts, CancellationToken cancellation);

    // The winner is chosen on training data alone: sound before spurious, then by likelihood, then by start.
    private static SearchResult Merge(IReadOnlyList<SearchResult> parts) =>
        parts.OrderBy(part => part.Winner.Verdict).ThenByDescending(part => part.Winner.LogLikelihood).First() with
        {
            Starts = [.. parts.SelectMany(part => part.Starts)],
            SoundPoints = [.. parts.SelectMany(part => part.SoundPoints)],
        };

    private SearchResult Run(Block block, bool keepsPoints, CancellationToken cancellation) => Merge(
    [
        .. from end in Climb(block, cancellation)
           let report = end.Report with { TestScore = TestScore(end.Point) }
           select new SearchResult([report], report, end.Point, keepsPoints && report.Verdict == Verdict.Sound ? [end.Point] : []),
    ]);

    private double? TestScore(double[] point) => task.Sample.Test.Length == 0
        ? null
        : ReturnModel.Score(RegimeFilter.AfterTraining(ModelOf(point), task.Sample, task.WarmUp), task.Sample)?.MeanLogScore;
}
