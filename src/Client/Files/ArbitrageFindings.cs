using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.NoArbitrage;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Files;

/// <summary>Runs the arbitrage screen over the chains of a file, and shows what it finds.</summary>
internal static class ArbitrageFindings
{
    private const int WorstShown = 10;

    /// <summary>Null for data that is no chain, or whose maturities are not known.</summary>
    public static IReadOnlyList<ChainScreen>? Of(SymbolData symbol, MarketOverrides market, RepairScope scope) =>
        symbol.Chain is { FirstOption.Maturity: not null, LastOption.Maturity: not null } && symbol.Data() is QuoteChain chain
            ? [.. chain.Days(default).Select(day => ChainScreen.Of(day, market, scope, default))]
            : null;

    public static IEnumerable<Table> Describe(IReadOnlyList<InspectedInstrument> instruments)
    {
        var days = Days(instruments).ToList();
        if (days.Count == 0)
        {
            yield break;
        }

        yield return new Table(
            "Static arbitrage",
            ["name", "date", "tested", "verdict", "offending", "repaired"],
            days.Select(entry =>
                new object?[]
                {
                    entry.Instrument,
                    DateOf(entry.Day),
                    entry.Day.Tested,
                    Verdict(entry.Day),
                    entry.Day.Violations.Count,
                    entry.Day.Repairs.Count,
                }))
        {
            Note = days.Select(entry => entry.Day.Reason).OfType<string>().FirstOrDefault()
                ?? "Only arbitrage that could be traded at the bids and asks counts. "
                    + "--repairs FILE.csv writes the nearest prices without any.",
        };
        var worst = days.SelectMany(entry => entry.Day.Violations, (entry, found) => (entry.Instrument, entry.Day, Found: found))
            .OrderByDescending(entry => entry.Found.Size).Take(WorstShown).ToList();
        if (worst.Count > 0)
        {
            yield return new Table(
                "Largest violations",
                ["name", "date", new("days", "F0"), new("strike", "G8"), "type", "kind", new("size", "G3")],
                worst.Select(entry => new object?[]
                {
                    entry.Instrument, DateOf(entry.Day), entry.Found.Maturity * Maturity.DaysPerYear, entry.Found.Strike,
                    Json.NameOf(entry.Found.Type), Json.NameOf(entry.Found.Kind), entry.Found.Size,
                }));
        }
    }

    /// <summary>One row for each price that the repair changes.</summary>
    public static Table Repairs(IReadOnlyList<InspectedInstrument> instruments) => new(
        "Repairs",
        ["instrument", "date", "maturity", "strike", "type", "quoted", "repaired", "insideSpread"],
        from entry in Days(instruments)
        from repair in entry.Day.Repairs
        select new object?[]
        {
            entry.Instrument, DateOf(entry.Day), repair.Maturity, repair.Strike, Json.NameOf(repair.Type), repair.Quoted, repair.Repaired,
            repair.InsideSpread,
        });

    private static IEnumerable<(string Instrument, ChainScreen Day)> Days(IReadOnlyList<InspectedInstrument> instruments) =>
        instruments.SelectMany(own => own.Arbitrage ?? [], (own, day) => (own.Instrument, day));

    private static DateTime? DateOf(ChainScreen day) => day.Date?.ToDateTime(TimeOnly.MinValue);

    private static string Verdict(ChainScreen day) => day.ArbitrageFree switch
    {
        true => "free",
        false => "arbitrage",
        null => "not tested",
    };
}
