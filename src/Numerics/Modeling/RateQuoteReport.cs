using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Modeling;

/// <summary>One quote of a cap or a swaption beside a model, for a unit of notional.</summary>
internal sealed record RateQuoteError(
    int Row, RateOptionType Type, double Expiry, double Tenor, double Strike, double MarketPrice, double ModelPrice,
    double MarketVolatility, double ModelVolatility);

/// <summary>The diagnostics of a fit to <see cref="RateQuotes"/>.</summary>
internal sealed record RateQuoteReport(double VolatilityRmse, int LeftOut, IReadOnlyList<RateQuoteError> Quotes)
{
    private const int MostShown = 40;
    private const int MostTenorsDrawn = 6;

    /// <summary>One row for each quote of each fit.</summary>
    public static Table Export(IEnumerable<Fit> fits) => new(
        "Quote errors",
        [
            "instrument", "model", "version", "row", "type", "expiry", "tenor", "strike", "marketPrice", "modelPrice", "marketVolatility",
            "modelVolatility",
        ],
        from fit in fits
        from quote in fit.Diagnostics.To<RateQuoteReport>().Quotes
        select (object?[])[fit.Instrument, fit.Model, fit.Version, .. Cells(quote)]);

    public Table Describe() => new(
        Quotes.Count > MostShown ? $"The {MostShown} largest errors" : "Quotes",
        [
            "row", "type", new("expiry", "G4"), "tenor", new("strike", "F5"), "market", "model", new("market vol", "F4"),
            new("model vol", "F4"),
        ],
        Quotes.OrderByDescending(quote => Math.Abs(quote.ModelVolatility - quote.MarketVolatility))
            .Take(MostShown)
            .OrderBy(quote => quote.Row)
            .Select(Cells))
    {
        Note = $"The root mean squared error in volatility is {VolatilityRmse:G3}.",
    };

    public Chart Plot()
    {
        var traces =
            from tenor in Quotes.GroupBy(quote => quote.Tenor).OrderBy(same => same.Key).Take(MostTenorsDrawn).Index()
            let quotes = tenor.Item.OrderBy(quote => quote.Expiry).ToList()
            let expiries = quotes.ConvertAll(quote => quote.Expiry)
            from trace in (Trace[])
            [
                new($"tenor {tenor.Item.Key:G4}", TraceStyle.Line, expiries, quotes.ConvertAll(quote => quote.ModelVolatility)),
                new("", TraceStyle.Points, expiries, quotes.ConvertAll(quote => quote.MarketVolatility)),
            ]
            select trace with { Colour = tenor.Index };
        return new Chart("Black volatilities", "expiry in years", "volatility", [.. traces])
        {
            Note = "Points are quotes; lines are the model.",
        };
    }

    private static object?[] Cells(RateQuoteError quote) =>
    [
        quote.Row, quote.Type, quote.Expiry, quote.Tenor, quote.Strike, quote.MarketPrice, quote.ModelPrice, quote.MarketVolatility,
        quote.ModelVolatility,
    ];
}
