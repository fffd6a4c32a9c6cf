using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Pricing.Quotes;

/// <summary>What a quote's price contradicts.</summary>
internal enum ArbitrageKind
{
    /// <summary>It is under its discounted intrinsic value.</summary>
    Intrinsic,

    /// <summary>Calls of its own expiry must fall and be convex in strike.</summary>
    Butterfly,

    /// <summary>Later expiries must be worth no less: total variance may not fall with maturity.</summary>
    Calendar,

    /// <summary>It has the same positive value as the call of the strike below, which no distribution gives.</summary>
    Flat,
}

/// <summary>A call in forward units: the strike over the forward, and the prices over the discounted forward.</summary>
internal readonly record struct ForwardCall(double Maturity, double Strike, double Bid, double Ask);

/// <summary>A quote that takes part in an arbitrage.</summary>
/// <param name="Size">How far its price is from the nearest one that the other quotes allow, in price units.</param>
internal sealed record Arbitrage(double Strike, double Maturity, OptionType Type, ArbitrageKind Kind, double Size);

/// <summary>
/// Laurent and Leisen's test (their Theorem 21): quotes are free of static arbitrage if each lies on the falling, lower convex hull
/// of all the quotes that expire with it or later. With spreads the hull is that of the asks, and each bid must not lie above it,
/// so only an arbitrage that could be traded is found.
/// </summary>
internal static class ArbitrageScreen
{
    private const int MostNamed = 5;

    // As a share of the forward: far under a tick, and far over rounding.
    private const double Tolerance = 1e-9;

    /// <summary>The offending quotes, worst first. The test does not hold where early exercise pays, so such quotes are left out.</summary>
    public static IReadOnlyList<Arbitrage> Run(IEnumerable<MarketQuote> quotes)
    {
        var european = quotes.Where(quote => !quote.Market.RewardsEarlyExercise(quote.Contract)).ToList();
        return
        [
            .. from pair in european.Zip(Violations([.. european.Select(InForwardUnits)]))
               where pair.Second is not null
               let contract = pair.First.Contract
               let size = pair.Second!.Value.Size * UnitOf(pair.First)
               orderby size descending
               select new Arbitrage(contract.Strike, contract.Maturity, contract.Type, pair.Second!.Value.Kind, size),
        ];
    }

    /// <summary>For each call, what it contradicts and by how much; null if nothing.</summary>
    public static (ArbitrageKind Kind, double Size)?[] Violations(IReadOnlyList<ForwardCall> calls)
    {
        var violations = new (ArbitrageKind, double)?[calls.Count];
        List<(double Strike, double Price)> later = [];
        foreach (var expiry in calls.Index().GroupBy(call => call.Item.Maturity).OrderByDescending(expiry => expiry.Key))
        {
            var own = Hull(expiry.Select(call => (call.Item.Strike, call.Item.Ask)));
            later = Hull(own.Concat(later));
            ForwardCall? below = null;
            foreach (var (index, call) in expiry.OrderBy(call => call.Item.Strike))
            {
                violations[index] = Judge(call, below, ValueAt(own, call.Strike), ValueAt(later, call.Strike));
                below = call;
            }
        }

        return violations;
    }

    public static IEnumerable<string> Warnings(IReadOnlyList<Arbitrage> found)
    {
        if (found.Count > 0)
        {
            var worst = found.Take(MostNamed).Select(quote =>
                $"{new Contract(quote.Strike, quote.Maturity, quote.Type)} ({Json.NameOf(quote.Kind)}, by {quote.Size:G3})");
            yield return $"Static arbitrage in {Text.Count(found.Count, "quote")}, fitted as quoted: {string.Join("; ", worst)}"
                + (found.Count > MostNamed ? "; the rest are in the fit's diagnostics." : ".");
        }
    }

    private static double UnitOf(MarketQuote quote) => quote.Forward * quote.Market.Discount(quote.Contract.Maturity);

    // By parity a put is a call less the forward.
    private static ForwardCall InForwardUnits(MarketQuote quote)
    {
        var strike = quote.Contract.Strike / quote.Forward;
        double AsCall(double? price) => ((price ?? quote.Price) / UnitOf(quote)) + (quote.Contract.Type == OptionType.Put ? 1 - strike : 0);
        return new ForwardCall(quote.Contract.Maturity, strike, AsCall(quote.Bid), AsCall(quote.Ask));
    }

    private static (ArbitrageKind, double)? Judge(ForwardCall call, ForwardCall? below, double ownCeiling, double ceiling)
    {
        var shortfall = Math.Max(1 - call.Strike, 0) - call.Ask;
        var excess = call.Bid - ceiling;
        if (Math.Max(shortfall, excess) > Tolerance)
        {
            var kind = call.Bid - ownCeiling > Tolerance ? ArbitrageKind.Butterfly : ArbitrageKind.Calendar;
            return shortfall > excess ? (ArbitrageKind.Intrinsic, shortfall) : (kind, excess);
        }

        var isFlat = below is { } lower && lower.Strike < call.Strike && call.Bid > Tolerance && call.Bid == lower.Ask;
        return isFlat ? (ArbitrageKind.Flat, 0) : null;
    }

    // Andrew's monotone chain from (0, 1), the call of strike zero, cut where it would begin to rise.
    private static List<(double Strike, double Price)> Hull(IEnumerable<(double Strike, double Price)> points)
    {
        List<(double Strike, double Price)> hull = [(0, 1)];
        foreach (var point in points.Order())
        {
            if (point.Strike > hull[^1].Strike && point.Price < hull[^1].Price)
            {
                while (hull.Count > 1 && Slope(hull[^2], hull[^1]) >= Slope(hull[^1], point))
                {
                    hull.RemoveAt(hull.Count - 1);
                }

                hull.Add(point);
            }
        }

        return hull;
    }

    private static double Slope((double Strike, double Price) from, (double Strike, double Price) to) =>
        (to.Price - from.Price) / (to.Strike - from.Strike);

    private static double ValueAt(List<(double Strike, double Price)> hull, double strike)
    {
        var after = hull.FindIndex(point => point.Strike > strike);
        return after < 0 ? hull[^1].Price : hull[after].Price + (Slope(hull[after - 1], hull[after]) * (strike - hull[after].Strike));
    }
}
