using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Models.Curves;

/// <summary>What is known of the moves of three zero rates.</summary>
/// <param name="Maturities">Those of the two long rates, in years.</param>
/// <param name="Volatilities">Of the short rate and then of those two, as decimal rates a root year.</param>
/// <param name="Correlations">Of those two with the short rate.</param>
internal sealed record RateMoments(double[] Maturities, double[] Volatilities, double[] Correlations);

/// <summary>
/// The short rate as the sum of two correlated Gaussian factors that revert at speeds a1 and a2 (Levin, eq. 6.1), and its form
/// in the short rate r and a slope v whose moves are uncorrelated (eqs. B.7 and B.8).
/// </summary>
internal sealed record TwoFactorGaussian(double Sigma1, double Sigma2, double A1, double A2, double Rho)
{
    /// <summary>v = x1 + beta x2.</summary>
    public double Beta => -Sigma1 * (Sigma1 + (Rho * Sigma2)) / (Sigma2 * ((Rho * Sigma1) + Sigma2));

    public double SigmaR => Volatility(0);

    public double SigmaV => Math.Sqrt(Covariance(1, Beta, 1, Beta));

    public static TwoFactorGaussian Of(double[] values) => new(values[0], values[1], values[2], values[3], values[4]);

    /// <summary>B(T) = (1 - exp(-a T)) / (a T): the move of a zero rate for a unit of a factor.</summary>
    public static double Loading(double speed, double maturity) => Elementary.ExpRel(-speed * maturity);

    /// <summary>Solves eq. B.6 by least squares from several starts, with the slower factor first.</summary>
    /// <param name="pins">Of the parameters in the order of the constructor.</param>
    public static (TwoFactorGaussian Model, double Miss, StopReason Stop) Calibrate(
        RateMoments targets, Pins pins, CancellationToken cancellation)
    {
        var unit = targets.Volatilities.Max();
        TwoFactorGaussian At(double[] point) => Of(pins.Values(point, (axis, coordinate) => axis < 2 ? unit * coordinate : coordinate));
        double[] Residuals(double[] point) => At(point) is var model
            ?
            [
                .. targets.Maturities.Prepend(0).Zip(targets.Volatilities, (maturity, target) => (model.Volatility(maturity) / target) - 1),
                .. targets.Maturities.Zip(targets.Correlations, (maturity, target) => model.Correlation(maturity) - target),
            ]
            : [];
        var search = new LeastSquares(Residuals, pins.OfFree(1e-4, 1e-4, 0, 0, -0.9999), pins.OfFree(50, 50, 50, 50, 0.9999));
        var best = LeastSquares.Best(
            from slow in (double[])[0.02, 0.2]
            from fast in (double[])[0.5, 1.5, 4]
            from rho in (double[])[-0.8, -0.3, 0.3]
            select search.Minimise(pins.OfFree(1, 1, slow, fast, rho), cancellation));
        var found = At(best.Point);
        var isSwapped = found.A1 > found.A2 && !Enumerable.Range(0, 4).Any(pins.Holds);
        var ordered = isSwapped ? new(found.Sigma2, found.Sigma1, found.A2, found.A1, found.Rho) : found;
        return (ordered, Residuals(best.Point).Max(Math.Abs), best.Stop);
    }

    public (double First, double Second) Loadings(double maturity) => (Loading(A1, maturity), Loading(A2, maturity));

    /// <summary>The move of a zero rate for a unit of r, and of v.</summary>
    public (double R, double V) RotatedLoadings(double maturity)
    {
        var (first, second) = Loadings(maturity);
        return ((second - (Beta * first)) / (1 - Beta), (first - second) / (1 - Beta));
    }

    public double Volatility(double maturity)
    {
        var (first, second) = Loadings(maturity);
        return Math.Sqrt(Covariance(first, second, first, second));
    }

    /// <summary>Of a zero rate's moves with those of the short rate.</summary>
    public double Correlation(double maturity)
    {
        var (first, second) = Loadings(maturity);
        return Covariance(1, 1, first, second) / (SigmaR * Volatility(maturity));
    }

    /// <summary>Of the moves of a x1 + b x2 and c x1 + d x2, for a year.</summary>
    public double Covariance(double a, double b, double c, double d) =>
        (a * c * Sigma1 * Sigma1) + (b * d * Sigma2 * Sigma2) + (((a * d) + (b * c)) * Rho * Sigma1 * Sigma2);
}
