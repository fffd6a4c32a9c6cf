using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Pricing;

/// <summary>European options on a lognormal forward. A <i>deviation</i> is the volatility times the root of the maturity.</summary>
internal static class Black
{
    /// <summary>The undiscounted price; <paramref name="sign"/> is +1 for a call and -1 for a put.</summary>
    public static double Undiscounted(double sign, double forward, double strike, double deviation)
    {
        var intrinsic = Math.Max(sign * (forward - strike), 0);
        if (deviation == 0)
        {
            return intrinsic;
        }

        // The time value is the price of the side that is out of the money, which loses no digits to the intrinsic value.
        var side = strike >= forward ? 1 : -1;
        var d1 = D1(forward, strike, deviation);
        var d2 = d1 - deviation;
        var timeValue = side * ((forward * StandardNormal.Cumulative(side * d1)) - (strike * StandardNormal.Cumulative(side * d2)));
        return intrinsic + Math.Max(timeValue, 0);
    }

    /// <summary>The price of the contract if it were European.</summary>
    public static double Price(Contract contract, ForwardCurve market, double volatility) =>
        Price(contract, market.At(contract.Maturity), volatility);

    public static double Price(Contract contract, FlatMarket market, double volatility)
    {
        var maturity = contract.Maturity;
        return market.Discount(maturity)
            * Undiscounted(contract.Sign, market.Forward(maturity), contract.Strike, volatility * Math.Sqrt(maturity));
    }

    /// <summary>The price and Greeks of the contract if it were European. Without variance, gamma is 0 even at the strike.</summary>
    public static Valuation Value(Contract contract, ForwardCurve market, double volatility) =>
        Value(contract, market.At(contract.Maturity), volatility).ToValuation();

    public static OptionValue Value(Contract contract, FlatMarket market, double volatility)
    {
        var (strike, maturity, sign) = (contract.Strike, contract.Maturity, contract.Sign);
        var (forward, discount) = (market.Forward(maturity), market.Discount(maturity));
        var deviation = volatility * Math.Sqrt(maturity);
        var d1 = D1(forward, strike, deviation);
        var assetLeg = sign * discount * forward * StandardNormal.Cumulative(sign * d1);
        var cashLeg = sign * discount * strike * StandardNormal.Cumulative(sign * (d1 - deviation));
        var perDeviation = discount * forward * StandardNormal.Density(d1);
        var cashGamma = deviation > 0 ? perDeviation / deviation : 0;
        return new OptionValue(
            Price: discount * Undiscounted(sign, forward, strike, deviation),
            Delta: assetLeg / market.Spot,
            Gamma: cashGamma / market.Spot / market.Spot,
            Theta: (market.Dividend * assetLeg) - (market.Rate * cashLeg) - (0.5 * volatility * volatility * cashGamma),
            Vega: perDeviation * Math.Sqrt(maturity),
            Rho: maturity * cashLeg);
    }

    /// <summary>The limit of every model as its volatility vanishes: the underlying follows its forward. Allows early exercise.</summary>
    public static OptionValue WithoutVolatility(Contract contract, FlatMarket market)
    {
        var time = contract.Exercise == ExerciseStyle.American ? PriceBounds.BestExerciseTime(contract, market) : contract.Maturity;
        var value = Value(contract with { Maturity = time }, market, 0);
        return time < contract.Maturity || contract.Maturity == 0 ? value with { Theta = 0 } : value;
    }

    /// <summary>ln(forward / strike) / deviation + deviation / 2, with its limits at a deviation of 0.</summary>
    public static double D1(double forward, double strike, double deviation) =>
        (forward == strike ? 0 : Math.Log(forward / strike) / deviation) + (deviation / 2);
}
