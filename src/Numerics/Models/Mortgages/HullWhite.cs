using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models.Curves;

namespace CalGrid.Numerics.Models.Mortgages;

/// <summary>
/// Hull and White's short rate, fitted to a curve (Levin, eq. 4.1), in monthly steps. Its factor x is the rate less its mean.
/// </summary>
/// <param name="A">The speed at which x reverts.</param>
internal sealed record HullWhite(DiscountCurve Curve, double A, double Sigma)
{
    public const double Month = 1.0 / 12;
    public const int MostMonths = 480;

    /// <summary>The maturity of the rate that drives prepayment.</summary>
    public const double LongYears = 10;

    /// <summary>The share of x that is left after a month.</summary>
    public double Persistence => Math.Exp(-A * Month);

    /// <summary>The mean move of x in a month besides that, under the measure of the one-month bond.</summary>
    public double MonthlyDrift => -Math.Pow(Sigma * Duration(Month), 2) / 2;

    /// <summary>B(T): the move of a zero rate for a unit of x.</summary>
    public double Loading(double maturity) => TwoFactorGaussian.Loading(A, maturity);

    /// <summary>b(T) = T B(T): a zero-coupon bond's duration in x.</summary>
    public double Duration(double maturity) => maturity * Loading(maturity);

    /// <summary>The standard deviation of x after some years.</summary>
    public double Deviation(double years) => Sigma * Math.Sqrt(years * Loading(2 * years));

    /// <summary>The mean of a zero rate at a later time: its forward and a convexity term (eq. 4.3, in a form that allows a = 0).</summary>
    public double MeanZeroRate(double time, double maturity) => Curve.Forward(time, time + maturity)
        + (Loading(maturity) * (Math.Pow(Sigma * Duration(time), 2) + (Duration(maturity) * Math.Pow(Deviation(time), 2))) / 2);

    /// <summary>The same at the start of each month.</summary>
    public double[] MeanZeroRates(double maturity, int months) =>
        [.. Enumerable.Range(0, months).Select(month => MeanZeroRate(month * Month, maturity))];
}
