using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Quotes;

namespace CalGrid.Numerics.Analytics;

/// <summary>One option written and hedged for one period.</summary>
/// <param name="Unhedged">The writer's gain with the premium in the bank.</param>
/// <param name="PerShare">The gain on one unit of the underlying, bought on credit, dividends included.</param>
internal sealed record Hedge(MarketQuote Written, double Unhedged, double PerShare)
{
    public double Error(double delta) => Unhedged + (delta * PerShare);
}

/// <summary>One hedge, with the deltas of a model and of its baseline.</summary>
internal sealed record RivalHedges(Hedge Hedge, double Delta, double BaselineDelta);

/// <summary>The delta-hedging test of Chang, Chang and Tian (section III.C.3), with their groups of maturity and moneyness.</summary>
internal static class DeltaHedging
{
    private static readonly (double Below, string Name)[] Maturities = [(60, "<60"), (180, "60-180"), (double.PositiveInfinity, ">=180")];

    private static readonly (double Below, string Name)[] Moneyness =
    [
        (0.94, "<0.94"), (0.97, "0.94-0.97"), (1, "0.97-1.00"), (1.03, "1.00-1.03"), (1.06, "1.03-1.06"),
        (double.PositiveInfinity, ">=1.06"),
    ];

    /// <summary>A hedge for each quote of the opening day; null where the option is not quoted on the closing day.</summary>
    /// <param name="closing">Unfiltered, so that an option is not lost because it has become cheap or deep in the money.</param>
    public static IEnumerable<Hedge?> Hold(QuoteSet opening, IReadOnlyList<Quote> closing, ForwardCurve closingCurve)
    {
        var daysHeld = closing[0].Date!.Value.DayNumber - opening.Date!.Value.DayNumber;
        var years = daysHeld / Maturity.DaysPerYear;
        var later = closing.ToLookup(quote => (Days(quote.Maturity) + daysHeld, quote.Strike));
        return opening.Quotes.Select(written =>
        {
            var (contract, market) = (written.Contract, written.Market);
            var price = later[(Days(contract.Maturity), contract.Strike)]
                .Where(quote => (quote.Type ?? contract.Type) == contract.Type)
                .Select(quote => ClosingPrice(quote with { Type = contract.Type }, closingCurve, contract.Exercise))
                .FirstOrDefault(price => price is not null);
            var interest = 1 / market.Discount(years);
            var perShare = (closingCurve.Spot * Math.Exp(market.Dividend * years)) - (market.Spot * interest);
            return price is { } boughtBack ? new Hedge(written, (written.Price * interest) - boughtBack, perShare) : null;
        });
    }

    public static IReadOnlyList<HedgingScore> Score(IReadOnlyList<RivalHedges> hedges)
    {
        var groups =
            from entry in hedges
            let written = entry.Hedge.Written
            let maturity = Array.FindIndex(Maturities, range => Days(written.Contract.Maturity) < range.Below)
            let moneyness = Array.FindIndex(Moneyness, range => written.Contract.Strike / written.Forward < range.Below)
            group entry by (maturity, moneyness) into cell
            orderby cell.Key
            select Score(Maturities[cell.Key.maturity].Name, Moneyness[cell.Key.moneyness].Name, [.. cell]);
        return hedges.Count == 0 ? [] : [.. groups, Score("all", "all", hedges)];
    }

    private static HedgingScore Score(string days, string moneyness, IReadOnlyList<RivalHedges> hedges) => new(
        days,
        moneyness,
        hedges.Count,
        HedgingErrors.Of([.. hedges.Select(entry => entry.Hedge.Error(entry.Delta))]),
        HedgingErrors.Of([.. hedges.Select(entry => entry.Hedge.Error(entry.BaselineDelta))]));

    private static int Days(double maturity) => (int)Math.Round(maturity * Maturity.DaysPerYear);

    // An option that has lost its bid is still bought back, at half its ask.
    private static double? ClosingPrice(Quote quote, ForwardCurve curve, ExerciseStyle exercise) => quote switch
    {
        { Maturity: 0 } => new Contract(quote.Strike, 0, quote.Type!.Value).Payoff(curve.Spot),
        { Mid: null, Bid: 0, Ask: > 0 } => quote.Ask / 2,
        _ => MarketQuote.Of(quote, curve, exercise)?.Price,
    };
}
