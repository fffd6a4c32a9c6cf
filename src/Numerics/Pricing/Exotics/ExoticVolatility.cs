using CalGrid.Numerics.Market;
using MathNet.Numerics.RootFinding;

namespace CalGrid.Numerics.Pricing.Exotics;

/// <summary>The one volatility that gives an exotic contract's price.</summary>
internal static class ExoticVolatility
{
    private const double Accuracy = 1e-9;

    // As a share of the spot. Below it the engines give rounding noise.
    private const double LeastPrice = 1e-14;
    private const double LeastDeviation = 1e-4;
    private const double LargestDeviation = 5;

    /// <summary>Barrier and digital prices rise and fall with the volatility, so they imply none.</summary>
    public static bool IsDefined(Contract contract) => FlatVolatilityEngine.Prices(contract) && contract.Kind != ContractKind.Barrier;

    /// <summary>Null if no volatility gives the price.</summary>
    public static double? Of(Contract contract, ForwardCurve market, double price)
    {
        if (!IsDefined(contract) || price < LeastPrice * market.Spot)
        {
            return null;
        }

        var known = new Dictionary<double, double>();
        double Excess(double volatility) => known.TryGetValue(volatility, out var excess)
            ? excess
            : known[volatility] = new FlatVolatilityEngine(volatility).Solve([contract], market, default)[0](market.Spot) - price;

        // The bracket moves out by factors, and is given up where the price no longer tells volatilities apart.
        var (least, most) = (LeastDeviation / Math.Sqrt(contract.Maturity), LargestDeviation / Math.Sqrt(contract.Maturity));
        var (lower, upper) = (Math.Clamp(0.1, least, most / 3), Math.Clamp(0.3, 3 * least, most));
        while (Excess(upper) < 0 && upper < most)
        {
            (lower, upper) = (upper, Math.Min(3 * upper, most));
        }

        while (Excess(lower) > -Accuracy * price && lower > least)
        {
            (lower, upper) = (Math.Max(lower / 3, least), Excess(lower) > 0 ? lower : upper);
        }

        var isBracketed = Excess(lower) < -Accuracy * price && Excess(upper) >= 0;
        return isBracketed && Brent.TryFindRoot(Excess, lower, upper, Accuracy * Math.Min(price, 1), 100, out var root) ? root : null;
    }
}
