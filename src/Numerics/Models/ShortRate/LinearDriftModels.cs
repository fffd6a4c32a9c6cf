using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>dX = kappa (alpha - X) dt + sigma X^rho dW.</summary>
internal abstract class LinearDriftModel : ShortRateModel
{
    protected static readonly ParameterInfo Alpha = new("alpha", "decimal rate", "The level to which the rate reverts.");
    protected static readonly ParameterInfo Kappa = new("kappa", "a year", "The speed at which it reverts.");
    protected static readonly Unknown KappaRange = new(Kappa.Name, 1e-4, 1e4) { IsLogarithmic = true };

    // A sample that does not revert still needs a start that does.
    private const double LeastGuessedSpeed = 0.02;

    public override IReadOnlyList<Unknown> Unknowns(RateHistory history) =>
        [new(Alpha.Name, 1e-6 * history.Level, 20 * history.Highest) { IsLogarithmic = true }, KappaRange, SigmaRange];

    protected static Dictionary<string, double> Guess(RateHistory history, double rho, double strength)
    {
        var euler = EulerRegression.Of(history, rho, 0, 1);
        var reverts = -euler.Drift[1] > LeastGuessedSpeed && (rho == 0 || euler.Drift[0] > 0);
        return new()
        {
            [Alpha.Name] = reverts ? -euler.Drift[0] / euler.Drift[1] : history.From.Average(),
            [Kappa.Name] = strength * Math.Max(-euler.Drift[1], LeastGuessedSpeed),
            [Sigma.Name] = euler.Sigma,
        };
    }

    protected static RateDiffusion DiffusionOf(Func<string, double?> find, double rho, Func<double, double, double, ExactTransition?> exact)
    {
        var (alpha, kappa, sigma) = (Require(find, Alpha.Name), Require(find, Kappa.Name), Require(find, Sigma.Name));
        return new RateDiffusion(PowerSum.Of(0, kappa * alpha, -kappa), sigma, rho) { Exact = exact(alpha, kappa, sigma) };
    }
}

/// <summary>Vasicek's normal rate (eq. 17).</summary>
internal sealed class VasicekModel : LinearDriftModel
{
    public override string Id => "vasicek";

    public override string Summary => "A short rate that reverts, with constant volatility";

    public override IReadOnlyList<ParameterInfo> Parameters => [Alpha, Kappa, Sigma with { Unit = "decimal rate a root year" }];

    public override IReadOnlyList<Unknown> Unknowns(RateHistory history) =>
        [new(Alpha.Name, -20 * history.Highest, 20 * history.Highest) { Scale = history.Highest }, KappaRange, SigmaRange];

    public override Dictionary<string, double> Guess(
        RateHistory history, IReadOnlyDictionary<string, double> pinned, double strength, double exponent) => Guess(history, 0, strength);

    public override RateDiffusion DiffusionOf(Func<string, double?> find) =>
        DiffusionOf(find, 0, (alpha, kappa, sigma) => new GaussianTransition(alpha, kappa, sigma));
}

/// <summary>The square-root rate of Cox, Ingersoll and Ross (eq. 19).</summary>
internal sealed class CirModel : LinearDriftModel
{
    public override string Id => "cir";

    public override string Summary => "A short rate that reverts, with volatility as its square root";

    public override IReadOnlyList<ParameterInfo> Parameters =>
        [Alpha with { Minimum = 1e-12 }, Kappa with { Minimum = 1e-12 }, Sigma with { Unit = "root of rate a year" }];

    public override Dictionary<string, double> Guess(
        RateHistory history, IReadOnlyDictionary<string, double> pinned, double strength, double exponent) => Guess(history, 0.5, strength);

    public override RateDiffusion DiffusionOf(Func<string, double?> find) =>
        DiffusionOf(find, 0.5, (alpha, kappa, sigma) => new SquareRootTransition(alpha, kappa, sigma));

    protected override IEnumerable<string> Doubts(Func<string, double?> find) =>
        2 * find(Kappa.Name) * find(Alpha.Name) < Math.Pow(Require(find, Sigma.Name), 2)
            ? ["2 kappa alpha is under sigma^2 (Feller's condition fails), so the rate can touch zero. The exact density still holds."]
            : [];
}

/// <summary>The model of Chan, Karolyi, Longstaff and Sanders, which estimates the exponent (eq. 24).</summary>
internal sealed class CklsModel : LinearDriftModel
{
    private const double LargestRho = 3;

    private static readonly ParameterInfo Rho =
        new("rho", "", "The power of the rate in its volatility: 0 is vasicek, 0.5 is cir.") { Minimum = 0, Maximum = LargestRho };

    public override string Id => "ckls";

    public override string Summary => "A short rate that reverts, with volatility as any power of it";

    public override IReadOnlyList<ParameterInfo> Parameters => [Alpha, Kappa, Sigma, Rho];

    public override IEnumerable<(ShortRateModel Model, Nesting Nesting)> SpecialCases =>
        [(new VasicekModel(), Nesting.Boundary), (new CirModel(), Nesting.Interior)];

    protected override bool HasExactDensity => false;

    public override IReadOnlyList<Unknown> Unknowns(RateHistory history) =>
        [.. base.Unknowns(history), new(Rho.Name, 0, LargestRho) { Scale = 0.3 }];

    public override Dictionary<string, double> Guess(
        RateHistory history, IReadOnlyDictionary<string, double> pinned, double strength, double exponent)
    {
        var rho = pinned.GetValueOrDefault(Rho.Name, 2 * exponent);
        return new(Guess(history, rho, strength)) { [Rho.Name] = rho };
    }

    public override RateDiffusion DiffusionOf(Func<string, double?> find) => DiffusionOf(find, Require(find, Rho.Name), (_, _, _) => null);
}
