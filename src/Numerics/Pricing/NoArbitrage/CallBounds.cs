namespace CalGrid.Numerics.Pricing.NoArbitrage;

/// <summary>
/// The prices that an unquoted call can have without arbitrage, in forward units. They are the optima of Laurent and Leisen's linear
/// programme, read from the hulls of their Theorem 21.
/// </summary>
/// <param name="top">A strike from which calls are worthless.</param>
internal sealed class CallBounds(IReadOnlyList<ForwardCall> calls, double top)
{
    private readonly List<(double Maturity, int[] Quotes, CallHull Ceiling)> _expiries = [.. CallHull.ByExpiry(calls, top)];

    public (double Lower, double Upper) Of(double maturity, double strike)
    {
        var ceiling = _expiries.FindLast(expiry => expiry.Maturity >= maturity).Ceiling ?? new CallHull([new(top, 0)]);
        var floors =
            from expiry in _expiries
            where expiry.Maturity <= maturity
            from quote in expiry.Quotes
            select Floor(calls[quote], expiry.Ceiling, strike);
        return (floors.Append(Math.Max(1 - strike, 0)).Max(), ceiling.At(strike));
    }

    // Any cheaper, and the chord from the new call to an ask beyond the quote would pass under the quote's bid.
    private static double Floor(ForwardCall quote, CallHull ceiling, double strike)
    {
        var (bid, floor) = (new HullPoint(quote.Strike, quote.Bid), strike == quote.Strike ? quote.Bid : 0);
        foreach (var corner in ceiling.Corners)
        {
            if ((corner.Strike - quote.Strike) * (strike - quote.Strike) < 0)
            {
                floor = Math.Max(floor, quote.Bid + (CallHull.Slope(corner, bid) * (strike - quote.Strike)));
            }
        }

        return floor;
    }
}
