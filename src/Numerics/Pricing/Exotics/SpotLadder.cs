using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Pricing.Exotics;

/// <summary>
/// Three spots for delta and gamma. They lie around today's, or all on its side of a level at which the price has a kink:
/// a barrier or a running extreme that is watched continuously.
/// </summary>
/// <param name="Own">Which of the three is today's spot.</param>
internal readonly record struct SpotLadder(double Spot, double Gap, int Own)
{
    public double this[int rung] => Spot + ((rung - Own) * Gap);

    /// <param name="share">The gap, as a share of the spot.</param>
    public static SpotLadder For(Contract contract, double spot, double share)
    {
        var gap = spot * Math.Min(share, 0.05);
        var (kink, isAbove) = contract.Exotic switch
        {
            { Dates: null, Kind: ContractKind.Barrier } exotic => (exotic.Barrier, exotic.IsDown != exotic.IsBreachedAt(spot)),
            { Dates: null, Kind: ContractKind.Lookback } exotic => (exotic.SoFar, !contract.WatchesHighest),
            _ => (double.PositiveInfinity, false),
        };
        return new SpotLadder(spot, gap, Math.Abs(spot - kink) > gap ? 1 : isAbove ? 0 : 2);
    }

    /// <summary>The price at today's spot, with the delta and gamma of the parabola through all three.</summary>
    public OptionValue Through(Func<int, double> priceAtRung)
    {
        double[] prices = [priceAtRung(0), priceAtRung(1), priceAtRung(2)];
        var middle = OptionValue.Through((this[0], prices[0]), (this[1], prices[1]), (this[2], prices[2]));
        return new OptionValue(prices[Own], middle.Delta + ((Own - 1) * Gap * middle.Gamma), middle.Gamma);
    }
}
