using CalGrid.Numerics.Market;
using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Pricing.Lattices;
using CalGrid.Numerics.Statistics;
using MathNet.Numerics;

namespace CalGrid.Numerics.Pricing;

/// <summary>The Black-Scholes volatility that gives a price; for an American contract, with early exercise.</summary>
internal static class ImpliedVolatility
{
    private const int MostIterations = 100;
    private const double Accuracy = 1e-12;
    private const double AmericanAccuracy = 1e-7;

    // A secant step of this size leaves an error far below itself, so it needs no further tree to confirm it.
    private const double LastSecantStep = 1e-5;

    // Here a price is within a millionth of its upper bound.
    private const double LargestDeviation = 10;

    // A time value below this share of the price is rounding, and says nothing about volatility.
    private const double LeastTimeValue = 1e-11;

    /// <summary>The volatility, or null if the price does not lie strictly between its <see cref="PriceBounds"/>.</summary>
    public static double? Of(Contract contract, ForwardCurve market, double price) => Of(contract, market.At(contract.Maturity), price);

    public static double? Of(Contract contract, FlatMarket market, double price)
    {
        var bounds = PriceBounds.Of(contract, market);
        if (!(contract.Maturity > 0 && price - bounds.Lower > LeastTimeValue * price && price < bounds.Upper))
        {
            return null;
        }

        return market.RewardsEarlyExercise(contract) ? American(contract, market, price) : European(contract, market, price);
    }

    /// <summary>Why a price has no implied volatility.</summary>
    public static string WhyNone(Contract contract, ForwardCurve market, double price)
    {
        var bounds = PriceBounds.Of(contract, market.At(contract.Maturity));
        var breach = price < bounds.Lower * (1 - LeastTimeValue) ? "is under its lower bound"
            : price * (1 - LeastTimeValue) <= bounds.Lower ? "holds no time value"
            : "reaches its upper bound";
        return $"The price {breach}, so it has no implied volatility.";
    }

    // Secant steps inside a bracket, from the European volatility of the same price, which lies a little above the root.
    private static double? American(Contract contract, FlatMarket market, double price)
    {
        var volatility = Of(contract with { Exercise = ExerciseStyle.European }, market, price) ?? 1;
        var (below, above) = (0.0, double.PositiveInfinity);
        var (last, lastExcess) = (double.NaN, double.NaN);
        for (var iteration = 0; iteration < MostIterations && volatility * Math.Sqrt(contract.Maturity) < LargestDeviation; iteration++)
        {
            var excess = EarlyExercise.BlackScholesPrice(contract, market, volatility) - price;
            (below, above) = excess < 0 ? (volatility, above) : (below, volatility);
            var slope = iteration == 0 ? Black.Value(contract, market, volatility).Vega : (excess - lastExcess) / (volatility - last);
            var next = volatility - (excess / slope);
            if (Math.Abs(next - volatility) <= (iteration == 0 ? AmericanAccuracy : LastSecantStep) || above - below <= AmericanAccuracy)
            {
                return next >= below && next <= above ? next : volatility;
            }

            (last, lastExcess) = (volatility, excess);
            volatility = next > below && next < Math.Min(above, 2 * volatility) ? next : Math.Min(2 * volatility, (below + above) / 2);
        }

        return null;
    }

    private static double European(Contract contract, FlatMarket market, double price)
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
        return BracketedNewton.Solve(new LogTimeValue(lower, higher, timeValue), deviation, 0, double.PositiveInfinity);
    }

    private readonly struct LogTimeValue(double lower, double higher, double target) : INewtonFunction
    {
        public NewtonStep StepFrom(double point)
        {
            var value = Black.Undiscounted(1, lower, higher, point);
            var slope = lower * StandardNormal.Density(Black.D1(lower, higher, point));
            return new(Math.Log(target / value) * value / slope, value < target, Accuracy * point);
        }
    }
}
