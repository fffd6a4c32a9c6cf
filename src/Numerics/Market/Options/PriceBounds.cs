namespace CalGrid.Numerics.Market;

/// <summary>The prices that an option has with no volatility and with infinite volatility. Outside them lies an arbitrage.</summary>
internal readonly record struct PriceBounds(double Lower, double Upper)
{
    public static PriceBounds Of(Contract contract, FlatMarket market)
    {
        var atMaturity = ExercisedAt(contract.Maturity, contract, market);
        if (contract.Exercise == ExerciseStyle.European)
        {
            return atMaturity;
        }

        var now = ExercisedAt(0, contract, market);
        return new(ExercisedAt(BestExerciseTime(contract, market), contract, market).Lower, Math.Max(now.Upper, atMaturity.Upper));
    }

    /// <summary>When an American option is best exercised if the underlying follows its forward.</summary>
    public static double BestExerciseTime(Contract contract, FlatMarket market)
    {
        // S exp(-qt) - K exp(-rt) has at most one turning point, where q S exp(-qt) = r K exp(-rt).
        var turn = Math.Log(market.Rate * contract.Strike / (market.Dividend * market.Spot)) / market.Carry;
        double[] times = turn > 0 && turn < contract.Maturity ? [contract.Maturity, turn, 0] : [contract.Maturity, 0];
        return times.MaxBy(time => ExercisedAt(time, contract, market).Lower);
    }

    private static PriceBounds ExercisedAt(double time, Contract contract, FlatMarket market)
    {
        var asset = market.Spot * Math.Exp(-market.Dividend * time);
        var cash = contract.Strike * market.Discount(time);
        return new(Math.Max(contract.Sign * (asset - cash), 0), contract.Type == OptionType.Call ? asset : cash);
    }
}
