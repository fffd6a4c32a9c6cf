using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics.RootFinding;

namespace CalGrid.Numerics.Market;

/// <summary>Finds the discount factors, one maturity after another, that give back each quote of a curve exactly.</summary>
internal static class Bootstrap
{
    private const double CouponPeriod = 0.5;

    // A forward rate beyond this, either way, comes from a misprint or from a wrong unit.
    private const double LargestForward = 2;

    /// <exception cref="InputException">There is no quote, or one cannot be that of a curve.</exception>
    public static DiscountCurve Of(IEnumerable<(double Maturity, double Value)> quotes, CurveQuoting quoting, DateOnly? date = null)
    {
        var points = new List<(double Maturity, double LogDiscount)>();
        var subject = date is { } day ? $"The curve of {Text.Of(day)}" : "The curve";
        foreach (var (maturity, value) in quotes)
        {
            var (start, before) = points.LastOrDefault();
            var logDiscount = quoting switch
            {
                CurveQuoting.Zero => -value * maturity,
                CurveQuoting.Forward => before - (value * (maturity - start)),
                CurveQuoting.SimpleForward => before - Elementary.Log1P(value * (maturity - start)),
                CurveQuoting.Discount => Math.Log(value),
                _ => AtPar(points, maturity, value),
            };
            points.Add(Math.Abs(logDiscount - before) <= LargestForward * (maturity - start)
                ? (maturity, logDiscount)
                : throw new InputException(
                    $"{subject} has the value {value:G6} at {maturity:G4} years, which no forward rate within {LargestForward:P0} gives. "
                    + "Check it, and its unit."));
        }

        return points.Count > 0 ? new DiscountCurve(points, date) : throw new InputException($"{subject} has no values.");
    }

    // Coupons are counted back from the maturity, and the first is short. So a bill's yield is simple interest.
    private static double AtPar(List<(double Maturity, double LogDiscount)> known, double maturity, double yield)
    {
        var (start, before) = known.LastOrDefault();
        var curve = known.Count > 0 ? new DiscountCurve(known) : null;
        var payments = Enumerable.Range(0, (int)Math.Ceiling((maturity / CouponPeriod) - 1e-9))
            .Select(count => maturity - (count * CouponPeriod))
            .Select(time => (Time: time, Amount: (yield * Math.Min(time, CouponPeriod)) + (time == maturity ? 1 : 0)))
            .ToLookup(payment => payment.Time > start);
        var (earlier, later) = (payments[false].Sum(payment => payment.Amount * curve!.Discount(payment.Time)), payments[true].ToArray());
        double Excess(double forward) =>
            earlier + later.Sum(payment => payment.Amount * Math.Exp(before - (forward * (payment.Time - start)))) - 1;
        return Brent.TryFindRoot(Excess, -LargestForward, LargestForward, 1e-14, 200, out var root)
            ? before - (root * (maturity - start))
            : double.NaN;
    }
}
