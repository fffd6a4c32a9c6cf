using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Pricing.Calibration;

/// <summary>How a least-squares fit was found.</summary>
/// <param name="Starts">The searches run in all rounds.</param>
/// <param name="StartsAtBest">How many of the first starts came within 0.1% of the best of them.</param>
/// <param name="Stop">Why the winning search ended. Stalling is usual at a kink of a tree's prices.</param>
internal sealed record SearchReport(int Starts, int StartsAtBest, int Evaluations, StopReason Stop, double SumOfSquares);

/// <summary>
/// Multi-start least squares, in up to three rounds of shards: starts spread over the space, starts around the best of those,
/// and for American quotes, whose first two rounds fit European stand-ins, the best distinct points refitted as American.
/// </summary>
internal sealed class QuoteSearch(
    IReadOnlyList<ParameterInfo> parameters, QuoteSearchSpace space, QuoteObjective objective, CalibrationOptions options)
{
    private const int StartsPerShard = 4;
    private const int MostRefined = 3;
    private const double SameMinimum = 1e-3;

    // Exercise on a tree leaves the sum of squares rough at about 1e-7 of itself, and each evaluation is dear. On a thousand quotes
    // a gain of this share is a move of a thirtieth of a standard error.
    private const double AmericanTolerance = 1e-6;

    private readonly Pins _pins = new(parameters.Select(parameter => parameter.Name), options.Pinned);

    public Computation<Fit> Run(int starts)
    {
        if (objective.Count < _pins.Free.Length)
        {
            throw new InputException(
                $"Too few quotes: {objective.Count} passed the filters, for {_pins.Free.Length} parameters. Pin some with --param.");
        }

        var european = objective.AsEuropean();
        var count = _pins.Free.Length == 0 ? 1 : starts;
        return Descend(european, Enumerable.Range(0, count).Select(index => Start(index, count)), StartsPerShard).Then(spread =>
            Descend(european, _pins.Free.Length == 0 ? [] : space.Around(Values(Best(spread).Point)), StartsPerShard).Then(around =>
                Descend(objective, objective.HasEarlyExercise ? BestDistinct([.. spread, .. around]) : [], 1).Then(refined =>
                    Finish(Best(refined.Count > 0 ? refined : [.. spread, .. around]), spread, [.. spread, .. around, .. refined]))));
    }

    private double[] Start(int index, int count)
    {
        var random = new RandomStream(options.Seed, index);
        return space.StartAt([(index + random.NextDouble()) / count, .. space.Axes.Skip(1).Select(_ => random.NextDouble())]);
    }

    private Computation<IReadOnlyList<LeastSquaresResult>> Descend(QuoteObjective target, IEnumerable<double[]> starts, int perShard) =>
        Computation
            .Map(starts.Chunk(perShard), (block, cancellation) =>
                Array.ConvertAll(block, start => Problem(target, cancellation).Minimise(Coordinates(axis => start[axis]), cancellation)))
            .Select<IReadOnlyList<LeastSquaresResult>>(blocks => [.. blocks.SelectMany(block => block)]);

    private LeastSquares Problem(QuoteObjective target, CancellationToken cancellation) => new(
        point => target.Residuals(Values(point), cancellation),
        Coordinates(axis => space.Axes[axis].Lower),
        Coordinates(axis => space.Axes[axis].Upper))
    {
        Tolerance = target.HasEarlyExercise ? AmericanTolerance : LeastSquares.UsualTolerance,
    };

    private double[] Coordinates(Func<int, double> value) => [.. _pins.Free.Select(axis => space.Axes[axis].ToCoordinate(value(axis)))];

    private double[] Values(double[] point) => _pins.Values(point, (axis, coordinate) => space.Axes[axis].ToValue(coordinate));

    private LeastSquaresResult Best(IReadOnlyList<LeastSquaresResult> results) =>
        LeastSquares.Best(results, () => objective.Refusal(Values(results[0].Point)));

    // A minimum that is far worse than the best will not overtake it for a change as small as early exercise.
    private IEnumerable<double[]> BestDistinct(IReadOnlyList<LeastSquaresResult> results)
    {
        var distinct = new List<LeastSquaresResult>();
        var limit = 1.25 * Best(results).SumOfSquares;
        foreach (var result in results.Where(result => result.SumOfSquares <= limit).OrderBy(result => result.SumOfSquares))
        {
            if (distinct.Count == 0 || result.SumOfSquares > distinct[^1].SumOfSquares * (1 + SameMinimum))
            {
                distinct.Add(result);
            }
        }

        return distinct.Take(MostRefined).Select(result => Values(result.Point));
    }

    private Computation<Fit> Finish(
        LeastSquaresResult best, IReadOnlyList<LeastSquaresResult> spread, IReadOnlyList<LeastSquaresResult> all)
    {
        var near = Best(spread).SumOfSquares * (1 + SameMinimum);
        var atBest = spread.Count(result => result.SumOfSquares <= near);
        var report = new SearchReport(all.Count, atBest, all.Sum(result => result.Evaluations), best.Stop, best.SumOfSquares);
        return Computation
            .Shard(cancellation => Problem(objective, cancellation).StandardErrors(best.Point))
            .Select(errors => FitOf(Values(best.Point), errors, report));
    }

    private Fit FitOf(double[] values, double[] coordinateErrors, SearchReport report)
    {
        var errors = Array.ConvertAll(values, _ => double.NaN);
        foreach (var (axis, error) in _pins.Free.Zip(coordinateErrors))
        {
            errors[axis] = error * space.Axes[axis].Scale(values[axis]);
        }

        Dictionary<string, ParameterValue> Named(double[] numbers) =>
            parameters.Zip(numbers).ToDictionary(entry => entry.First.Name, entry => (ParameterValue)entry.Second);
        return new Fit
        {
            Observations = objective.Count,
            Parameters = Named(values),
            StandardErrors = Named(errors),
            FreeParameters = _pins.Free.Length,
            Warnings = [.. errors.Index().Where(error => double.IsNaN(error.Item)).Select(error => WhyNoError(error.Index, values))],
            Diagnostics = Json.ToElement(report),
        }.StoppedBy(report.Stop);
    }

    private string WhyNoError(int axis, double[] values)
    {
        var (name, range) = (parameters[axis].Name, space.Axes[axis]);
        var onBound = $"{name} rests on its bound of {values[axis]:G6}, so it has no standard error.";
        return _pins.Holds(axis) ? $"{name} is pinned, so it has no standard error."
            : values[axis] == range.Upper ? $"{onBound} {range.UpperAdvice}".TrimEnd()
            : values[axis] == range.Lower ? onBound
            : $"These quotes do not determine {name} apart from the other parameters, so it has no standard error.";
    }
}
