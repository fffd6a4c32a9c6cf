using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Pricing.Quotes;

/// <summary>Shows the <see cref="QuoteReport"/> of a fit.</summary>
internal static class QuoteTables
{
    private const int WorstShown = 5;

    public static IEnumerable<Table> Describe(Fit fit)
    {
        var report = fit.Diagnostics.To<QuoteReport>();
        return [ByExpiry(report, new ForwardCurve(fit.Spot!.Value, fit.Curve!)), Worst(report.Quotes)];
    }

    /// <summary>One row for each quote of each fit.</summary>
    public static Table Export(IEnumerable<Fit> fits) => new(
        "Quote errors",
        [
            "instrument", "model", "version", "date", "maturity", "strike", "type", "bid", "ask",
            "marketPrice", "modelPrice", "error", "marketVolatility", "modelVolatility",
        ],
        from fit in fits
        let quotes = fit.Diagnostics.To<QuoteReport>().Quotes
        from row in quotes.Rows()
        select new object?[]
        {
            fit.Instrument, fit.Model, fit.Version, fit.AsOf, quotes.Maturity[row], quotes.Strike[row], Json.NameOf(quotes.Type[row]),
            quotes.Bid[row], quotes.Ask[row], quotes.Market[row], quotes.Model[row], quotes.Error[row],
            quotes.MarketVolatility[row], quotes.ModelVolatility[row],
        });

    private static Table ByExpiry(QuoteReport report, ForwardCurve curve)
    {
        static object?[] Cells(ErrorSummary errors) =>
            [errors.Count, errors.Rmse, errors.MeanError, errors.VolatilityRmse, errors.InsideSpread];
        var rows = report.Quotes.Rows().GroupBy(row => report.Quotes.Maturity[row]).Select(object?[] (expiry) =>
        [
            expiry.Key * Maturity.DaysPerYear, curve.Forward(expiry.Key), curve.Rate(expiry.Key),
            .. Cells(report.Quotes.Summarise([.. expiry])),
        ]);
        Column[] columns =
        [
            new("days", "F0"), "forward", new("rate", "F4"), "quotes", new("RMSE", "G4"), new("mean error", "G3"),
            new("vol RMSE", "F4"), new("in spread", "0.0%"),
        ];
        return new Table("Errors by expiry (model less market)", columns, [.. rows, ["all", null, null, .. Cells(report.Errors)]])
        {
            Note = QuoteSet.Account(report.Removed),
        };
    }

    private static Table Worst(QuoteErrors quotes) => new(
        "Largest errors",
        [new("days", "F0"), "strike", "type", "market", "model", new("error", "G4"), new("market vol", "F4"), new("model vol", "F4")],
        quotes.Rows().OrderByDescending(row => Math.Abs(quotes.Error[row])).Take(WorstShown).Select(row => new object?[]
        {
            quotes.Maturity[row] * Maturity.DaysPerYear, quotes.Strike[row], Json.NameOf(quotes.Type[row]), quotes.Market[row],
            quotes.Model[row], quotes.Error[row], quotes.MarketVolatility[row], quotes.ModelVolatility[row],
        }))
    {
        Note = "For every quote's error: calibrate with --quote-errors FILE.csv, or see the diagnostics in --json.",
    };
}
