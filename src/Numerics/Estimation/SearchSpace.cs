using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Estimation;

/// <summary>A likelihood as the optimiser sees it: over the parameters that are not pinned, in coordinates without units.</summary>
internal sealed class SearchSpace
{
    // A slope that promises less than this at a kink is within a twentieth of a standard error of the peak.
    private const double KinkGain = 1e-3;

    private readonly int[] _free;
    private readonly Unknown[] _unknowns;

    public SearchSpace(Likelihood likelihood, IReadOnlyDictionary<string, double> pinned)
    {
        Likelihood = likelihood;
        Pinned = pinned;
        _unknowns = [.. likelihood.Unknowns];
        _free = [.. Enumerable.Range(0, _unknowns.Length).Where(index => !pinned.ContainsKey(_unknowns[index].Name))];
        Free = [.. _free.Select(index => _unknowns[index])];
        Region = new FeasibleRegion(
            [.. Free.Select(unknown => Coordinate(unknown, unknown.Lower))],
            [.. Free.Select(unknown => Coordinate(unknown, unknown.Upper))],
            [.. likelihood.Constraints.Select(constraint => (Func<double[], double>)(point => constraint.Slack(Parameters(point))))]);
    }

    public Likelihood Likelihood { get; }

    public IReadOnlyDictionary<string, double> Pinned { get; }

    /// <summary>The parameter of each axis.</summary>
    public IReadOnlyList<Unknown> Free { get; }

    public FeasibleRegion Region { get; }

    /// <summary>The change of a parameter for a unit of its coordinate.</summary>
    public static double Stretch(Unknown unknown, double value) => unknown.IsLogarithmic ? unknown.Scale * value : unknown.Scale;

    public SearchSpace Pin(IEnumerable<(string Name, double Value)> more) =>
        new(Likelihood, Pinned.Select(pin => (pin.Key, pin.Value)).Concat(more).ToDictionary());

    public Dictionary<string, double> Name(double[] parameters) => _unknowns.Select(unknown => unknown.Name).Zip(parameters).ToDictionary();

    public double[] Point(double[] parameters) =>
        [.. Free.Select((unknown, axis) => Coordinate(unknown, Math.Clamp(parameters[_free[axis]], unknown.Lower, unknown.Upper)))];

    /// <summary>Every parameter, the pinned ones included.</summary>
    public double[] Parameters(double[] point)
    {
        var parameters = Array.ConvertAll(_unknowns, unknown => Pinned.GetValueOrDefault(unknown.Name));
        for (var axis = 0; axis < point.Length; axis++)
        {
            var unknown = Free[axis];
            var inside = unknown.IsLogarithmic ? Math.Exp(point[axis] * unknown.Scale) : point[axis] * unknown.Scale;
            parameters[_free[axis]] = point[axis] <= Region.Lower[axis]
                ? unknown.Lower
                : point[axis] >= Region.Upper[axis] ? unknown.Upper : inside;
        }

        return parameters;
    }

    /// <summary>The log-likelihood at the allowed point nearest to a start; minus infinity if there is none.</summary>
    public double Screen(double[] start) =>
        Region.Repair(Point(start)) is { } point && Evaluate(point, [], []) is var value && double.IsFinite(value)
            ? value
            : double.NegativeInfinity;

    /// <summary>
    /// A <see cref="SmoothObjective"/> whose curvature is the outer product of the scores (Berndt, Hall, Hall and Hausman).
    /// </summary>
    public double Evaluate(double[] point, Span<double> gradient, Span<double> curvature)
    {
        var parameters = Parameters(point);
        var size = parameters.Length;
        var fullGradient = new double[gradient.IsEmpty ? 0 : size];
        var outerProducts = new double[curvature.IsEmpty ? 0 : size * size];
        var value = Likelihood.Evaluate(parameters, fullGradient, outerProducts);
        var stretch = Array.ConvertAll(_free, index => Stretch(_unknowns[index], parameters[index]));
        for (var row = 0; row < gradient.Length; row++)
        {
            gradient[row] = fullGradient[_free[row]] * stretch[row];
            for (var column = 0; !curvature.IsEmpty && column < _free.Length; column++)
            {
                curvature[(row * _free.Length) + column] =
                    outerProducts[(_free[row] * size) + _free[column]] * stretch[row] * stretch[column];
            }
        }

        return value;
    }

    /// <summary>Climbs from a start. Both the start and the point returned hold every parameter.</summary>
    public Optimum Climb(double[] start, int iterationCap, CancellationToken cancellation)
    {
        if (Region.Repair(Point(start)) is not { } point)
        {
            return new Optimum(start, double.NaN, StopReason.NotFinite, 0, 0, double.NaN);
        }

        var optimum = QuasiNewton.Maximize(Evaluate, Region, point, iterationCap, cancellation);
        optimum = optimum with { Point = Parameters(optimum.Point) };
        return optimum.Stop == StopReason.Stalled && Free.Any(unknown => unknown.HasKinks)
            ? SettleOnKink(optimum, iterationCap, cancellation)
            : optimum;
    }

    private static double Coordinate(Unknown unknown, double value) => (unknown.IsLogarithmic ? Math.Log(value) : value) / unknown.Scale;

    /// <summary>
    /// A peak on a kink has no zero slope. So the kinked parameters are held, the rest climb, and the peak is then tested.
    /// </summary>
    private Optimum SettleOnKink(Optimum stalled, int iterationCap, CancellationToken cancellation)
    {
        var kinked = _free.Where(index => _unknowns[index].HasKinks).ToList();
        var rest =
            Pin(kinked.Select(index => (_unknowns[index].Name, stalled.Point[index]))).Climb(stalled.Point, iterationCap, cancellation);
        var restIsSettled = rest.Stop == StopReason.Converged || (rest.Stop == StopReason.Stalled && rest.PromisedGain < KinkGain);
        bool FallsAt(int index, double shift)
        {
            double[] moved = [.. rest.Point];
            moved[index] += shift * Stretch(_unknowns[index], moved[index]) / Math.Sqrt(Likelihood.Observations);
            return Screen(moved) < rest.Value + KinkGain;
        }

        var isPeak = restIsSettled && kinked.TrueForAll(index => FallsAt(index, 0.02) && FallsAt(index, -0.02));
        return rest with
        {
            Stop = isPeak ? StopReason.Converged : StopReason.Stalled,
            Iterations = stalled.Iterations + rest.Iterations,
            Evaluations = stalled.Evaluations + rest.Evaluations,
        };
    }
}
