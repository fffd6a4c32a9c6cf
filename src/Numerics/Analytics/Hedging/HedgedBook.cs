using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>The calls and puts written at one discounted strike.</summary>
internal readonly record struct Leg(double Strike, double Calls, double Puts)
{
    /// <summary>A call and a put differ by a forward, which is hedged without error, so they count alike.</summary>
    public double Quantity => Calls + Puts;

    public double LogStrike { get; } = Math.Log(Strike);
}

/// <summary>
/// European options written on one underlying and expiry, in today's money: the price is the discounted forward and the strikes
/// are discounted, so that neither a rate nor a dividend appears in any formula of this folder.
/// </summary>
/// <param name="Legs">By rising strike.</param>
/// <param name="Volatility">Both the hedger's and, in the closed forms, the true one.</param>
/// <param name="Drift">The real-world drift of the spot.</param>
internal sealed record HedgedBook(IReadOnlyList<Leg> Legs, FlatMarket Market, double Maturity, double Volatility, double Drift)
{
    /// <summary>The speed at which the log price returns to its trend: gamma of Bertsimas, Kogan and Lo's equation 3.3.</summary>
    public double Reversion { get; init; }

    /// <summary>The trend's level today less the log of the spot.</summary>
    public double GapToTrend { get; init; }

    public double Variance => Volatility * Volatility;

    /// <summary>The discounted forward.</summary>
    public double Price => Market.Spot * SharesPerUnit;

    /// <summary>The shares that one unit of <see cref="Price"/> is today, with dividends reinvested.</summary>
    public double SharesPerUnit => Math.Exp(-Market.Dividend * Maturity);

    /// <summary>The drift of <see cref="Price"/>.</summary>
    public double ExcessDrift => Drift - Market.Carry;

    public double Premium => PutValue(Price, Maturity) + Legs.Sum(leg => leg.Calls * (Price - leg.Strike));

    /// <summary>In shares.</summary>
    public double Delta => SharesPerUnit * (PutDelta(Math.Log(Price), Maturity) + Legs.Sum(leg => leg.Calls));

    public static HedgedBook Of(
        IEnumerable<(Contract Contract, double Quantity)> options, FlatMarket market, double volatility, double drift)
    {
        var maturity = options.First().Contract.Maturity;
        var legs =
            from option in options
            group option by option.Contract.Strike into strike
            orderby strike.Key
            select new Leg(
                strike.Key * market.Discount(maturity),
                strike.Where(option => option.Contract.Type == OptionType.Call).Sum(option => option.Quantity),
                strike.Where(option => option.Contract.Type == OptionType.Put).Sum(option => option.Quantity));
        return new([.. legs], market, maturity, volatility, drift);
    }

    /// <summary>The Black-Scholes value if every option were a put, whose payoff is bounded.</summary>
    public double PutValue(double price, double timeLeft)
    {
        var (deviation, value) = (Volatility * Math.Sqrt(timeLeft), 0.0);
        for (var index = 0; index < Legs.Count; index++)
        {
            value += Legs[index].Quantity * Black.Undiscounted(-1, price, Legs[index].Strike, deviation);
        }

        return value;
    }

    /// <summary>The slope of <see cref="PutValue"/>, before expiry.</summary>
    public double PutDelta(double logPrice, double timeLeft)
    {
        var (deviation, delta) = (Volatility * Math.Sqrt(timeLeft), 0.0);
        for (var index = 0; index < Legs.Count; index++)
        {
            var leg = Legs[index];
            delta -= leg.Quantity * StandardNormal.Cumulative(((leg.LogStrike - logPrice) / deviation) - (deviation / 2));
        }

        return delta;
    }
}
