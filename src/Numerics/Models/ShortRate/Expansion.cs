using MathNet.Numerics;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>How a transition density is computed.</summary>
internal enum DensityMethod
{
    /// <summary>The exact density where there is one, and otherwise <see cref="K2"/>.</summary>
    Auto,
    Exact,

    /// <summary>The normal density of one Euler step (eq. 16).</summary>
    Euler,
    K0,
    K1,
    K2,
    K3,

    /// <summary>The logarithm of the density to second order, which keeps the density positive.</summary>
    LogK2,
}

/// <summary>
/// Ait-Sahalia's series for the transition density (eqs. 11 to 13). With means taken along the path that is straight in Y, and
/// C1 = mean(lambda), C2 = mean(u (1 - u) lambda''), C3 = 3 var(lambda) / h^2 + 3/4 mean(u^2 (1 - u)^2 lambda''''),
/// the recursion of eq. 12 gives c1 = C1, c2 = C1^2 + C2 and c3 = C1^3 + 3 C1 C2 + C3.
/// </summary>
internal sealed class Expansion
{
    /// <summary>
    /// The largest |C1| times the step at which the series is trusted: the log density is then within about 0.01. Beyond it, as near
    /// a rate of zero, the series can turn negative or far exceed the density.
    /// </summary>
    public const double LargestReach = 0.5;

    // Under this distance the variance of lambda is lost to rounding, and its limit is used.
    private const double LeastDistance = 1e-4;

    private readonly RateDiffusion _diffusion;
    private readonly Transitions _transitions;
    private readonly DensityMethod _method;
    private readonly double[] _drift;
    private readonly double _logSigma;

    public Expansion(RateDiffusion diffusion, Transitions transitions, DensityMethod method)
    {
        (_diffusion, _transitions, _method, _logSigma) = (diffusion, transitions, method, Math.Log(diffusion.Sigma));
        _drift = transitions.Mean(diffusion.UnitDrift);
        First = transitions.Mean(diffusion.Lambda);
        Second = transitions.Mean(diffusion.LambdaBend, order: 1);
    }

    /// <summary>C1 of each pair.</summary>
    public double[] First { get; }

    /// <summary>C2 of each pair.</summary>
    public double[] Second { get; }

    /// <summary>C3 of each pair.</summary>
    public double[] Third => field ??= ComputeThird();

    /// <summary>The series from one rate to each of several.</summary>
    public static Expansion From(RateDiffusion diffusion, double from, double[] to, DensityMethod method) =>
        new(diffusion, new Transitions(Array.ConvertAll(to, _ => from), to, diffusion.Rho), method);

    /// <summary>Whether the series holds for the bulk of the moves from a rate: those within three deviations.</summary>
    public static bool Holds(RateDiffusion diffusion, double from, double step)
    {
        var (reach, (down, up)) = (3 * Math.Sqrt(step), diffusion.Room(from));
        return -reach > down && reach < up
            && Array.TrueForAll(
                From(diffusion, from, [diffusion.Move(from, -reach), from, diffusion.Move(from, reach)], DensityMethod.K1).First,
                first => Math.Abs(first) * step <= LargestReach);
    }

    /// <summary>The log density of a pair's end given its start; NaN where the series is negative.</summary>
    public double LogDensity(int pair, double step)
    {
        var (first, second) = (First[pair] * step, Second[pair] * step * step);
        var secondOrder = 1 + first + (((first * first) + second) / 2);
        return LeadingTerm(pair, step) + _method switch
        {
            DensityMethod.K0 => 0,
            DensityMethod.K1 => Math.Log(1 + first),
            DensityMethod.K2 => Math.Log(secondOrder),
            DensityMethod.K3 =>
                Math.Log(secondOrder + (((first * ((first * first) + (3 * second))) + (Third[pair] * step * step * step)) / 6)),
            _ => first + (second / 2),
        };
    }

    /// <summary>
    /// The same, but for the far tails where the series fails. There the factor exp(C1 step) is used, and kept from growing.
    /// </summary>
    public double GuardedLogDensity(int pair, double step) =>
        Math.Abs(First[pair]) * step <= LargestReach && LogDensity(pair, step) is var value && !double.IsNaN(value)
            ? value
            : LeadingTerm(pair, step) + Math.Min(First[pair] * step, LargestReach);

    private double LeadingTerm(int pair, double step)
    {
        var distance = _transitions.Distances[pair] / _diffusion.Sigma;
        return (distance * (_drift[pair] - (distance / (2 * step))))
            - (Math.Log(step) / 2) - Constants.LogSqrt2Pi - _logSigma - _transitions.LogScales[pair];
    }

    private double[] ComputeThird()
    {
        var (sigma, rho) = (_diffusion.Sigma, _diffusion.Rho);
        var variance = _transitions.Variance(_diffusion.Lambda);
        var slope = _transitions.Mean(_diffusion.Lambda.Derivative(sigma, rho));
        var fourth = _transitions.Mean(_diffusion.LambdaBend.Derivative(sigma, rho).Derivative(sigma, rho), order: 2);
        double Spread(int pair, double distance) =>
            Math.Abs(distance) < LeastDistance ? slope[pair] * slope[pair] / 4 : 3 * variance[pair] / (distance * distance);
        return [.. fourth.Select((value, pair) => Spread(pair, _transitions.Distances[pair] / sigma) + (0.75 * value))];
    }
}
