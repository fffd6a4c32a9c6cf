using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Estimation;

/// <summary>The climbs made for one specification.</summary>
/// <param name="GridPoints">The starting points screened; 0 after a warm start that converged.</param>
internal sealed record Search(SearchSpace Space, IReadOnlyList<Optimum> Climbs, int GridPoints)
{
    // Optima this close in log-likelihood are the same for every statistical purpose.
    private const double SameOptimum = 1e-3;

    /// <summary>The highest optimum; among equals, the first that converged.</summary>
    public Optimum Best => AtBest.FirstOrDefault(climb => climb.Stop == StopReason.Converged) ?? AtBest.FirstOrDefault() ?? Climbs[0];

    public IEnumerable<Optimum> AtBest
    {
        get
        {
            var finite = Climbs.Where(climb => climb.Stop != StopReason.NotFinite).ToList();
            var highest = finite.Max(climb => (double?)climb.Value);
            return finite.Where(climb => climb.Value > highest - SameOptimum);
        }
    }

    public double Aic => (2 * Space.Free.Count) - (2 * Best.Value);

    public double Bic => (Space.Free.Count * Math.Log(Space.Likelihood.Observations)) - (2 * Best.Value);
}

/// <summary>Finds the peak of one likelihood in two rounds: screen a grid of starting points, then climb from the best.</summary>
internal static class MultiStart
{
    private const int PointsPerShard = 64;
    private const int MostClimbShards = 32;

    public static Computation<Search> Plan(SearchSpace space, CalibrationOptions options)
    {
        if (WarmStart(space.Likelihood, options.Previous) is not { } start)
        {
            return FromGrid(space, options);
        }

        return Climb(space, [start], options).Then(warm => warm[0].Stop == StopReason.Converged
            ? Computation.Done(new Search(space, warm, 0))
            : FromGrid(space, options));
    }

    /// <summary>The estimates of an earlier fit, if it has the same specification.</summary>
    private static double[]? WarmStart(Likelihood likelihood, Fit? previous) =>
        previous is not null
        && likelihood.Choices.All(choice => previous.Settings.GetValueOrDefault(choice.Key) == choice.Value)
        && likelihood.Unknowns.All(unknown => previous.Parameters.ContainsKey(unknown.Name))
            ? [.. likelihood.Unknowns.Select(unknown => previous.Parameters[unknown.Name].Number)]
            : null;

    private static Computation<Search> FromGrid(SearchSpace space, CalibrationOptions options)
    {
        var starts = space.Free.Count == 0 ? 1 : options.Settings.Get(EstimationSettings.Starts);
        var points = space.Free.Count == 0 ? 1 : Math.Max(starts, options.Settings.Get(EstimationSettings.Grid));
        double[] Point(int number) => StartGrid.Point(space.Likelihood, number, options.Seed);
        double[] Screen(Block block, CancellationToken cancellation) =>
            [.. Enumerable.Range(block.First, block.Count).Select(number => space.Screen(Point(number)))];

        var chosen = points == starts
            ? Computation.Done(Enumerable.Range(0, points))
            : Computation.Map(Block.Split(points, PointsPerShard), Screen).Select(blocks =>
                blocks.SelectMany(values => values)
                    .Index()
                    .OrderByDescending(point => point.Item)
                    .Take(starts)
                    .Select(point => point.Index));
        return chosen.Then(numbers => Climb(space, [.. numbers.Select(Point)], options))
            .Select(climbs => new Search(space, climbs, points));
    }

    private static Computation<IReadOnlyList<Optimum>> Climb(SearchSpace space, List<double[]> starts, CalibrationOptions options)
    {
        var iterationCap = options.Settings.Get(EstimationSettings.Iterations);
        return Computation
            .Map(
                starts.Chunk(1 + ((starts.Count - 1) / MostClimbShards)),
                (chunk, cancellation) => Array.ConvertAll(chunk, start => space.Climb(start, iterationCap, cancellation)))
            .Select<IReadOnlyList<Optimum>>(chunks => [.. chunks.SelectMany(chunk => chunk)]);
    }
}
