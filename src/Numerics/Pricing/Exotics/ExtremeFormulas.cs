using CalGrid.Numerics.Market;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Pricing.Exotics;

/// <summary>Closed forms for options on the highest or lowest value of a lognormal price that is watched continuously.</summary>
internal static class ExtremeFormulas
{
    // Lipton's equation 19 divides by the carry. Under this many deviations a year it loses more digits than a straight line does.
    private const double LeastCarry = 1e-5;

    /// <summary>Lipton's equations 19 and 20, and their mirror image for the lowest price.</summary>
    public static double Lookback(Contract contract, FlatMarket market, double volatility)
    {
        var side = contract.WatchesHighest ? 1 : -1;
        var strike = contract.Strike;
        double[] known = strike > 0 ? [contract.Exotic!.SoFar, market.Spot, strike] : [contract.Exotic!.SoFar, market.Spot];
        var extreme = side > 0 ? known.Max() : known.Min();

        // The final extreme is the one so far, an option on the final price, and what the path adds on its way.
        var maturity = contract.Maturity;
        var final = Black.Undiscounted(side, market.Forward(maturity), extreme, volatility * Math.Sqrt(maturity));
        var meanExtreme = extreme + (side * (final + PathBonus(side, extreme, maturity, market, volatility)));
        return market.Discount(maturity) * side * (meanExtreme - (strike > 0 ? strike : market.Forward(maturity)));
    }

    /// <summary>By reflection: the payoff on the living side of the barrier, less its image from the spot H^2 / S.</summary>
    public static double Barrier(Contract contract, FlatMarket market, double volatility)
    {
        var exotic = contract.Exotic!;
        var logRatio = Math.Log(exotic.Barrier / market.Spot);
        var logWeight = logRatio * ((2 * market.Carry / (volatility * volatility)) - 1);
        var image = market with { Spot = exotic.Barrier * exotic.Barrier / market.Spot };
        var survivor = exotic.IsBreachedAt(market.Spot)
            ? 0
            : OnLivingSide(contract, market, volatility, 0) - OnLivingSide(contract, image, volatility, logWeight);
        return exotic.KnocksIn ? Black.Price(contract, market, volatility) - survivor : survivor;
    }

    private static double PathBonus(int side, double extreme, double maturity, FlatMarket market, double volatility)
    {
        var deviation = volatility * Math.Sqrt(maturity);
        double At(double growth)
        {
            var power = 2 * growth / (deviation * deviation);
            var d1 = Black.D1(market.Spot * Math.Exp(growth), extreme, deviation);
            var reflected = WeightedCumulative(power * Math.Log(extreme / market.Spot), side * (d1 - (power * deviation)));
            return side * market.Spot * (WeightedCumulative(growth, side * d1) - reflected) / power;
        }

        var (growth, least) = (market.Carry * maturity, LeastCarry * deviation);
        return Math.Abs(growth) >= least ? At(growth) : double.Lerp(At(-least), At(least), (growth + least) / (2 * least));
    }

    // The price of the payoff where it is positive and the barrier is not breached, times exp(logWeight).
    private static double OnLivingSide(Contract contract, FlatMarket market, double volatility, double logWeight)
    {
        var (maturity, exotic) = (contract.Maturity, contract.Exotic!);
        var (forward, deviation) = (market.Forward(maturity), volatility * Math.Sqrt(maturity));
        var side = exotic.IsDown ? 1 : -1;

        // Everything beyond a level, as seen from the barrier. An image's huge weight then meets only tail probabilities.
        double Beyond(double level)
        {
            var d1 = Black.D1(forward, level, deviation);
            var cash = contract.Strike * WeightedCumulative(logWeight, side * (d1 - deviation));
            return contract.Sign * market.Discount(maturity) * ((forward * WeightedCumulative(logWeight, side * d1)) - cash);
        }

        var further = exotic.IsDown ? Math.Max(exotic.Barrier, contract.Strike) : Math.Min(exotic.Barrier, contract.Strike);
        return contract.Sign == side ? Beyond(further) : Beyond(exotic.Barrier) - Beyond(further);
    }

    // exp(logWeight) N(value), which stays finite where one factor overflows and the other underflows.
    private static double WeightedCumulative(double logWeight, double value) => Math.Exp(logWeight + StandardNormal.LogCumulative(value));
}
