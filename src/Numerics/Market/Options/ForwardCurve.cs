namespace CalGrid.Numerics.Market;

/// <summary>The zero rate and dividend yield up to one maturity in years: decimals a year, continuously compounded.</summary>
/// <param name="Maturity">Years from the valuation date.</param>
/// <param name="Rate">The discount factor is exp(-rate * maturity).</param>
/// <param name="Dividend">The forward is spot * exp((rate - dividend) * maturity).</param>
public sealed record CurvePoint(double Maturity, double Rate, double Dividend);

/// <summary>
/// Spot, forwards and discount factors. Between points, which rise in maturity, the logarithms of forward and discount
/// factor are linear in time; beyond the ends the nearest point's rates hold.
/// </summary>
internal sealed record ForwardCurve(double Spot, IReadOnlyList<CurvePoint> Points)
{
    public static ForwardCurve Flat(double spot, double rate, double dividend = 0) => new(spot, [new CurvePoint(1, rate, dividend)]);

    public double Rate(double maturity) => Interpolate(maturity, point => point.Rate);

    public double Dividend(double maturity) => Interpolate(maturity, point => point.Dividend);

    public double Discount(double maturity) => Math.Exp(-Rate(maturity) * maturity);

    public double Forward(double maturity) => Spot * Math.Exp((Rate(maturity) - Dividend(maturity)) * maturity);

    public FlatMarket At(double maturity) => new(Spot, Rate(maturity), Dividend(maturity));

    /// <summary>The same curve with every rate higher, and so every forward.</summary>
    public ForwardCurve WithRatesShifted(double shift) =>
        this with { Points = [.. Points.Select(point => point with { Rate = point.Rate + shift })] };

    /// <summary>The same spot and dividend yields, with the rates of a discount curve.</summary>
    public ForwardCurve WithRates(DiscountCurve discounts)
    {
        // Beyond its last point a discount curve keeps its forward rate, and this one its zero rate.
        const double FarYears = 50;
        var maturities = discounts.Points.Concat(Points.Count > 1 ? Points : []).Select(point => point.Maturity).Append(FarYears);
        return this with
        {
            Points = [.. maturities.Distinct().Order().Select(years => new CurvePoint(years, discounts.Zero(years), Dividend(years)))],
        };
    }

    /// <summary>Whether one rate and one yield hold at every maturity.</summary>
    public bool IsFlat() => Points.All(point => point.Rate == Points[0].Rate && point.Dividend == Points[0].Dividend);

    private double Interpolate(double maturity, Func<CurvePoint, double> rate)
    {
        var after = 0;
        while (after < Points.Count && Points[after].Maturity < maturity)
        {
            after++;
        }

        if (after == 0 || after == Points.Count)
        {
            return rate(Points[Math.Max(after - 1, 0)]);
        }

        var (left, right) = (Points[after - 1], Points[after]);
        var share = (maturity - left.Maturity) / (right.Maturity - left.Maturity);
        return double.Lerp(rate(left) * left.Maturity, rate(right) * right.Maturity, share) / maturity;
    }
}
