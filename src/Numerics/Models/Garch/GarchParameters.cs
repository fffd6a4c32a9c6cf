using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Garch.Recursions;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>The parameters of the family. Those with a unit are in that of the returns, and all are per step.</summary>
internal static class GarchParameters
{
    public const string Mu = "mu";
    public const string Premium = "premium";
    public const string Omega = "omega";
    public const string Alpha = "alpha";
    public const string Beta = "beta";
    public const string Gamma = "gamma";
    public const string Power = "power";
    public const string Nu = "nu";
    public const string Shape = "shape";
    public const string Skew = "skew";
    public const string Intensity = "intensity";
    public const string JumpSigma = "jumpSigma";
    public const string FirstVariance = "h1";

    public static IReadOnlyList<ParameterInfo> Of(VarianceKind kind) =>
    [
        new(Mu, "return per step", "Mean return, with mean=constant."),
        new(Premium, "", "Excess return for a unit of volatility (lambda0), with mean=premium."),
        .. OfRecursion(kind),
        new(Nu, "", "Degrees of freedom, with shocks=t.") { Minimum = 2.001, Maximum = 1e6 },
        new(Shape, "", "NIG steepness a, with shocks=nig; the larger, the nearer to normal.") { Minimum = 0.01, Maximum = 1e7 },
        new(Skew, "", "NIG asymmetry b / a, with shocks=nig.") { Minimum = -0.999, Maximum = 0.999 },
        new(Intensity, "jumps per step", "Mean number of jumps, with shocks=jumps.") { Minimum = 0, Maximum = 20 },
        new(JumpSigma, "return", "Standard deviation of one jump, with shocks=jumps.") { Minimum = 0 },
        new(FirstVariance, "squared return", "Variance of the first step fitted or drawn. Never estimated.") { Minimum = 1e-30 },
    ];

    private static ParameterInfo[] OfRecursion(VarianceKind kind)
    {
        var omega = new ParameterInfo(Omega, "squared return", "Constant of the variance recursion.") { Minimum = 0 };
        var alpha = new ParameterInfo(Alpha, "", "Weight of the size of the last shock.") { Minimum = 0 };
        var beta = new ParameterInfo(Beta, "", "Weight of the last variance.") { Minimum = 0, Maximum = 1 };
        var gamma = new ParameterInfo(Gamma, "", "Extra weight of a negative shock.");
        return kind switch
        {
            VarianceKind.Garch => [omega, alpha, beta],
            VarianceKind.Gjr => [omega, alpha, beta, gamma],
            VarianceKind.Egarch =>
            [
                omega with { Unit = "log squared return", Minimum = null },
                alpha with { Minimum = null },
                beta with { Minimum = -1 },
                gamma with { Help = "Weight of the signed shock; negative if falls raise the variance." },
            ],
            _ =>
            [
                omega with { Unit = "return to the power" },
                alpha,
                beta,
                gamma with { Minimum = -1, Maximum = 1 },
                new(Power, "", "The power of the volatility that follows the recursion.") { Minimum = 0.1, Maximum = 8 },
            ],
        };
    }
}
