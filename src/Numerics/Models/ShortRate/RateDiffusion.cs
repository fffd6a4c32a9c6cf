using CalGrid.Numerics.Functions;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>
/// dX = drift(X) dt + sigma X^rho dW, with time in years. Y, the integral of dX / (sigma X^rho), has unit diffusion
/// (Ait-Sahalia, eq. 6). It always rises with X here, so the change of sign in eq. 9 is not needed.
/// </summary>
internal sealed class RateDiffusion(PowerSum drift, double sigma, double rho)
{
    public double Sigma => sigma;

    public double Rho => rho;

    /// <summary>Null if the transition density has no closed form.</summary>
    public ExactTransition? Exact { get; init; }

    /// <summary>Whether X must stay above zero.</summary>
    public bool IsPositive => rho != 0 || drift.Terms.Any(term => term.Power.Whole < 0);

    /// <summary>The drift of Y (eq. 8).</summary>
    public PowerSum UnitDrift => field ??= drift.Times(1 / sigma, new Power(0, -1)) + new PowerSum((new Power(-1, 1), -sigma * rho / 2));

    /// <summary>The lambda of eq. 12.</summary>
    public PowerSum Lambda => field ??= ((UnitDrift * UnitDrift) + UnitDrift.Derivative(sigma, rho)).Times(-0.5);

    /// <summary>The second derivative of lambda in Y.</summary>
    public PowerSum LambdaBend => field ??= Lambda.Derivative(sigma, rho).Derivative(sigma, rho);

    public double Drift(double rate) => drift.At(rate, rho);

    public double DriftSlope(double rate) => drift.Derivative(1, rho).At(rate, rho) / Math.Pow(rate, rho);

    public double Volatility(double rate) => sigma * Math.Pow(rate, rho);

    /// <summary>The change of Y from one rate to another.</summary>
    public double Distance(double from, double to) =>
        (rho == 0 ? to - from : Math.Pow(from, 1 - rho) * Elementary.ExpRel(1 - rho, Math.Log(to / from))) / sigma;

    /// <summary>The rate at a distance in Y that lies within <see cref="Room"/>.</summary>
    public double Move(double from, double distance) =>
        rho == 0 ? from + (sigma * distance) : from * Math.Exp(Shrink(1 - rho, sigma * distance / Math.Pow(from, 1 - rho)));

    /// <summary>The distances in Y from a rate to both ends of its range.</summary>
    public (double Down, double Up) Room(double from)
    {
        var edge = -Math.Pow(from, 1 - rho) / (sigma * (1 - rho));
        return (IsPositive && rho < 1 ? edge : double.NegativeInfinity, rho > 1 ? edge : double.PositiveInfinity);
    }

    /// <summary>The inverse of <see cref="Elementary.ExpRel"/> in its span.</summary>
    public static double Shrink(double b, double z) => b == 0 ? z : Elementary.Log1P(b * z) / b;
}
