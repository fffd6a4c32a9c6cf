using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Pricing.NoArbitrage;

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

    /// <summary>The test does not hold where early exercise pays.</summary>
    public static bool Tests(MarketQuote quote) => !quote.Market.RewardsEarlyExercise(quote.Contract);

    /// <summary>The offending quotes, worst first.</summary>
    public static IReadOnlyList<Arbitrage> Run(IEnumerable<MarketQuote> quotes)
    {
        var european = quotes.Where(Tests).ToList();
        return
        [
            .. from pair in european.Zip(Violations([.. european.Select(ForwardCall.Of)]))
               where pair.Second is not null
               let contract = pair.First.Contract
               let size = pair.Second!.Value.Size * ForwardCall.UnitOf(pair.First)
               orderby size descending
               select new Arbitrage(contract.Strike, contract.Maturity, contract.Type, pair.Second!.Value.Kind, size),
        ];
    }

    /// <summary>For each call, what it contradicts and by how much; null if nothing.</summary>
    public static (ArbitrageKind Kind, double Size)?[] Violations(IReadOnlyList<ForwardCall> calls)
    {
        var violations = new (ArbitrageKind, double)?[calls.Count];
        foreach (var (_, quotes, ceiling) in CallHull.ByExpiry(calls, top: null))
        {
            var own = new CallHull(quotes.Select(quote => new HullPoint(calls[quote].Strike, calls[quote].Ask)));
            ForwardCall? below = null;
            foreach (var quote in quotes.OrderBy(quote => calls[quote].Strike))
            {
                var call = calls[quote];
                violations[quote] = Judge(call, below, own.At(call.Strike), ceiling.At(call.Strike));
                below = call;
            }
        }

        return violations;
    }

    /// <summary>The worst offenders, in a sentence; null if there is none.</summary>
    public static string? Account(IReadOnlyList<Arbitrage> found)
    {
        var worst = found.Take(MostNamed).Select(quote =>
            $"{new Contract(quote.Strike, quote.Maturity, quote.Type)} ({Json.NameOf(quote.Kind)}, by {quote.Size:G3})");
        var others = found.Count > MostNamed ? $"; and {found.Count - MostNamed} more" : "";

        // An early-exercise premium, read as European, makes puts too dear beside the calls.
        var hint =
            found.Count > MostNamed
            && found.Take(MostNamed).All(quote => quote is { Type: OptionType.Put, Kind: ArbitrageKind.Butterfly })
                ? " If these options are American, give --exercise american."
                : "";
        return found.Count == 0
            ? null
            : $"Static arbitrage in {Text.Count(found.Count, "quote")}: {string.Join("; ", worst)}{others}.{hint}";
    }

    private static (ArbitrageKind, double)? Judge(ForwardCall call, ForwardCall? below, double ownCeiling, double ceiling)
    {
        var shortfall = call.Intrinsic - call.Ask;
        var excess = call.Bid - ceiling;
        if (Math.Max(shortfall, excess) > Tolerance)
        {
            var kind = call.Bid - ownCeiling > Tolerance ? ArbitrageKind.Butterfly : ArbitrageKind.Calendar;
            return shortfall > excess ? (ArbitrageKind.Intrinsic, shortfall) : (kind, excess);
        }

        var isFlat = below is { } lower && lower.Strike < call.Strike && call.Bid > Tolerance && call.Bid == lower.Ask;
        return isFlat ? (ArbitrageKind.Flat, 0) : null;
    }
}
