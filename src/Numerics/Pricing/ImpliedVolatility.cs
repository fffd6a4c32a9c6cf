using CalGrid.Numerics.Market;
using MathNet.Numerics;

namespace CalGrid.Numerics.Pricing;

/// <summary>The Black-Scholes volatility that gives a price.</summary>
internal static class ImpliedVolatility
{
    private const int MostIterations = 100;
    private const double Accuracy = 1e-12;

    // A time value below this share of the price is rounding, and says nothing about volatility.
    private const double LeastTimeValue = 1e-11;

    /// <summary>The volatility, or null if the price does not lie strictly between its <see cref="PriceBounds"/>.</summary>
    public static double? Of(Contract contract, ForwardCurve market, double price)
    {
        var bounds = PriceBounds.Of(contract, market);
        if (!(contract.Maturity > 0 && price - bounds.Lower > LeastTimeValue * price && price < bounds.Upper))
        {
            return null;
        }

        return European(contract, market, price);
    }

    /// <summary>Why <see cref="Of"/> gives no volatility for a price.</summary>
    public static string WhyNone(Contract contract, ForwardCurve market, double price)
    {
        var bounds = PriceBounds.Of(contract, market);
        var breach = price >= bounds.Upper ? "is not below its upper bound"
            : price < bounds.Lower * (1 - LeastTimeValue) ? "is under its lower bound"
            : "holds no time value";
        return $"The price {breach}, so it has no implied volatility.";
    }

    private static double European(Contract contract, ForwardCurve market, double price)
    {
        var forward = market.Forward(contract.Maturity);
        var timeValue = (price / market.Discount(contract.Maturity)) - contract.Payoff(forward);
        return Deviation(Math.Min(forward, contract.Strike), Math.Max(forward, contract.Strike), timeValue) / Math.Sqrt(contract.Maturity);
    }

    // By symmetry every time value is the price of a call on the lower of forward and strike, struck at the higher.
    // Its logarithm is concave in the deviation, so Newton's method climbs to the root from below without overshooting.
    // The bracket only matters in the far wings, where the price underflows.
    private static double Deviation(double lower, double higher, double timeValue)
    {
        var scaled = timeValue / Math.Sqrt(lower * higher);
        var deviation = Math.Max(scaled * Constants.Sqrt2Pi, scaled < 1 ? Math.Log(higher / lower) / Math.Sqrt(-2 * Math.Log(scaled)) : 0);
        var (below, above) = (0.0, double.PositiveInfinity);
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var value = Black.Undiscounted(1, lower, higher, deviation);
            (below, above) = value < timeValue ? (deviation, above) : (below, deviation);
            var step = Math.Log(timeValue / value) * value / (lower * Black.NormalDensity(Black.D1(lower, higher, deviation)));
            if (Math.Abs(step) <= Accuracy * deviation || above - below <= Accuracy * deviation)
            {
                return double.IsFinite(step) ? Math.Clamp(deviation + step, below, above) : deviation;
            }

            var next = deviation + step;
            deviation = next > below && next < above ? next : Math.Min(2 * deviation, (below + above) / 2);
        }

        return deviation;
    }
}
