using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>
/// Ahn and Gao's rate, whose inverse is a square-root process: dX = (kappa X + (sigma^2 - kappa alpha) X^2) dt + sigma X^1.5 dW.
/// Eq. 21 prints the second term with the wrong sign.
/// </summary>
internal sealed class InverseCirModel : ShortRateModel
{
    private const double Rho = 1.5;
    private const double LeastGuessedSpeed = 0.02;

    private static readonly ParameterInfo Alpha = new("alpha", "1 / rate", "The level to which 1 / rate reverts.") { Minimum = 1e-12 };
    private static readonly ParameterInfo Kappa = new("kappa", "a year", "The speed at which it reverts.") { Minimum = 1e-12 };

    public override string Id => "inverse-cir";

    public override string Summary => "A short rate whose inverse follows cir";

    public override IReadOnlyList<ParameterInfo> Parameters => [Alpha, Kappa, Sigma with { Unit = "1 / root of rate years" }];

    public override IReadOnlyList<Unknown> Unknowns(RateHistory history) =>
    [
        new(Alpha.Name, 1e-6 / history.Level, 20 / history.From.Min()) { IsLogarithmic = true },
        new(Kappa.Name, 1e-4, 1e4) { IsLogarithmic = true },
        SigmaRange,
    ];

    public override Dictionary<string, double> Guess(
        RateHistory history, IReadOnlyDictionary<string, double> pinned, double strength, double exponent)
    {
        var euler = EulerRegression.Of(history, Rho, 1, 2);
        return new()
        {
            [Alpha.Name] = history.From.Average(rate => 1 / rate),
            [Kappa.Name] = strength * Math.Max(euler.Drift[0], LeastGuessedSpeed),
            [Sigma.Name] = euler.Sigma,
        };
    }

    public override RateDiffusion DiffusionOf(Func<string, double?> find)
    {
        var (alpha, kappa, sigma) = (Require(find, Alpha.Name), Require(find, Kappa.Name), Require(find, Sigma.Name));
        return new RateDiffusion(PowerSum.Of(1, kappa, (sigma * sigma) - (kappa * alpha)), sigma, Rho)
        {
            Exact = new InverseTransition(new SquareRootTransition(alpha, kappa, sigma)),
        };
    }

    protected override IEnumerable<string> Doubts(Func<string, double?> find) =>
        find(Kappa.Name) * find(Alpha.Name) <= Math.Pow(Require(find, Sigma.Name), 2)
            ? ["kappa alpha is under sigma^2, so the rate has no finite variance. The moments of its forecasts, and calls, mean little."]
            : [];
}
