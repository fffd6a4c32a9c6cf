using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>How a tracking portfolio is searched for.</summary>
public enum TrackingMethod
{
    /// <summary>Benders' cuts inside a search of the either-or rules. Its programmes do not grow with the scenarios.</summary>
    Decomposition,

    /// <summary>One integer programme, with a row for each scenario.</summary>
    Direct,
}

/// <summary>
/// The search in rounds of shards. The first solves the relaxation and looks for good portfolios. Each later one deals the open subtrees
/// out, with the best portfolio so far and the cuts. Their number is fixed, so the answer does not depend on the threads.
/// </summary>
/// <param name="limit">For all the shards together.</param>
internal sealed class TrackingSolver(TrackingProblem problem, TrackingMethod method, Effort limit, long seed)
{
    private const int NameSearches = 3;
    private const int FirstRoundSolves = 10_000;
    private const int Subtrees = 4;

    // Lots swell the search, which an integer solver's own cuts then shorten. Benders' cuts converge slowly in many dimensions.
    private const int FewScenarios = 100;
    private const int FewAssets = 10;
    private const int ManyAssets = 40;

    // Early rounds are short, so that a better portfolio is soon shared.
    private const int FirstSolves = 250;
    private const int MostSolves = 4000;

    /// <summary>The faster method for a problem, by the measurements in the manual.</summary>
    public static TrackingMethod FasterFor(TrackingProblem problem) =>
        (problem.Rules.Lot > 0 && problem.Scenarios.Benchmark.Length <= FewScenarios && problem.Assets > FewAssets)
        || (!problem.IsDisjunctive && problem.Assets > ManyAssets)
            ? TrackingMethod.Direct
            : TrackingMethod.Decomposition;

    /// <summary>Some ten or twenty seconds' worth. It counts work and not time, so that the answer can be repeated.</summary>
    public static Effort UsualLimit(TrackingProblem problem, TrackingMethod method)
    {
        // The clock only guards against a huge problem.
        const double GuardSeconds = 600;
        var width = problem.Assets + 10.0;
        return method == TrackingMethod.Direct
            ? new((long)Math.Max(20, 2e7 / width / (problem.Scenarios.Benchmark.Length + 10)), Effort.Endless, GuardSeconds)
            : new(Effort.Endless, (long)Math.Clamp(8e8 / Math.Pow(width, 3), 50, 100_000), GuardSeconds);
    }

    public Computation<Progress> Plan()
    {
        var relaxesDirectly = method == TrackingMethod.Direct || (problem.IsDisjunctive && problem.Assets > ManyAssets);
        var parts = problem.IsDisjunctive ? 1 + NameSearches : 1;
        return Computation
            .Map(Enumerable.Range(0, parts), (part, cancellation) =>
            {
                var meter = new EffortMeter(new Effort(1, FirstRoundSolves, limit.Seconds / parts), cancellation);
                return part > 0 ? new NameSearch(problem, meter).Run(new RandomStream(seed, -part))
                    : relaxesDirectly ? DirectProgram.Relax(problem, meter)
                    : new DisjunctiveSearch(problem, meter).Relax();
            })
            .Then(first =>
            {
                var root = new Node(first[0].Relaxation ?? Math.Max(first[0].Open[0].Bound, problem.LeastCost), []);
                var start = Merge(first[0] with { Best = null, Used = default }, first, [root]);
                start = start with { Used = start.Used with { Solves = 0 } };
                return method == TrackingMethod.Direct ? Direct(start) : Decompose(start, FirstSolves);
            });
    }

    private static Progress Merge(Progress before, IReadOnlyList<Progress> parts, IEnumerable<Node> open)
    {
        var best = parts.Select(part => part.Best).Aggregate(before.Best, Candidate.Better);
        var cutoff = best is null
            ? double.PositiveInfinity
            : best.Cost - (4 * TrackingProblem.Tolerance * Math.Max(1, Math.Abs(best.Cost)));
        return before with
        {
            Best = best,
            Open = [.. open.Where(node => node.Bound < cutoff).OrderBy(node => node.Bound)],
            Used = parts.Aggregate(before.Used, (sum, part) => sum + part.Used),
            Cuts = parts[0].Cuts,
        };
    }

    private Computation<Progress> Direct(Progress start) => start.Open.Length == 0 || (limit - start.Used).IsSpent
        ? Computation.Done(start)
        : Computation
            .Map([limit - start.Used], (left, cancellation) =>
                DirectProgram.Solve(problem, start.Best, new EffortMeter(left, cancellation)))
            .Select(parts => Merge(start, parts, parts[0].Open.Select(node => new Node(Math.Max(node.Bound, start.Bound), []))));

    private Computation<Progress> Decompose(Progress progress, long solves)
    {
        var left = limit - progress.Used;
        if (progress.Open.Length == 0 || left.IsSpent)
        {
            return Computation.Done(progress);
        }

        var parts = Math.Min(Subtrees, progress.Open.Length);
        var round = left with { Solves = Math.Min(left.Solves, parts * solves) };
        return Computation
            .Map(Enumerable.Range(0, parts), (part, cancellation) =>
                new DisjunctiveSearch(problem, new EffortMeter(round.Share(part, parts), cancellation))
                    .Search(progress.Open.Where((_, index) => index % parts == part).Reverse(), progress.Best, progress.Cuts))
            .Then(done => Decompose(Merge(progress, done, done.SelectMany(part => part.Open)), Math.Min(2 * solves, MostSolves)));
    }
}
