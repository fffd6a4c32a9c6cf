using System.Text.Json.Serialization;
using CalGrid.Client.Files.Chains;
using CalGrid.Numerics.Pricing.NoArbitrage;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Files;

/// <summary>One instrument of an <see cref="Inspection"/>, or one maturity of a curve.</summary>
internal sealed record InspectedInstrument(string Instrument, int Observations, int Missing, Point? First, Point? Last)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Order { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ChainSummary? Chain { get; init; }

    /// <summary>For quotes: the screen's findings on each date.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<ChainScreen>? Arbitrage { get; init; }
}

/// <summary>The answer of <c>calgrid inspect</c>: how a file was read, and what all its instruments hold.</summary>
internal sealed record Inspection(
    string File,
    FileKind Kind,
    int Rows,
    long Observations,
    long Missing,
    Point? First,
    Point? Last,
    IReadOnlyDictionary<string, string> Detected,
    IReadOnlyList<InspectedInstrument> Instruments,
    IReadOnlyList<string> Notes,
    IReadOnlyList<string> Warnings)
{
    /// <param name="screen">Gives an instrument's findings of arbitrage, if they are wanted.</param>
    public static Inspection Of(MarketFile file, Func<SymbolData, IReadOnlyList<ChainScreen>?>? screen = null)
    {
        var (kind, rows, symbols, findings) = file.Reading;
        return new Inspection(
            findings.File,
            kind,
            rows,
            symbols.Sum(symbol => (long)symbol.Observations),
            symbols.Sum(symbol => (long)symbol.Missing),
            symbols.Select(symbol => symbol.First).OfType<Point>().OrderBy(point => point.Time).FirstOrDefault(),
            symbols.Select(symbol => symbol.Last).OfType<Point>().OrderBy(point => point.Time).LastOrDefault(),
            findings.Detected,
            [
                .. symbols.Select(own => new InspectedInstrument(file.NameOf(own), own.Observations, own.Missing, own.First, own.Last)
                {
                    Order = own.Order,
                    Chain = own.Chain,
                    Arbitrage = screen?.Invoke(own),
                }),
            ],
            findings.Notes,
            findings.Warnings);
    }

    public IEnumerable<Table> Describe() =>
    [
        Table.OfFacts(
            File,
            [
                ("kind", Json.NameOf(Kind)),
                .. Detected.Select(fact => (System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(fact.Key), (object?)fact.Value)),
                ("rows", Rows),
                ("observations", Observations),
                ("missing", Missing),
            ]),
        Export(),
        .. ArbitrageFindings.Describe(Instruments),
    ];

    public Table Export()
    {
        var (value, more) = Kind == FileKind.Quotes ? ("spot", "expiries") : ("value", "order");
        return new Table(
            Kind == FileKind.Curve ? "Maturities" : "Instruments",
            [
                new("name") { Member = "instrument" }, "observations", "missing",
                new("first") { Member = "firstTime" }, new($"first {value}", "G10") { Member = "firstValue" },
                new("last") { Member = "lastTime" }, new($"last {value}", "G10") { Member = "lastValue" }, more,
            ],
            Instruments.Select(own => new object?[]
            {
                own.Instrument, own.Observations, own.Missing, own.First?.Time, own.First?.Value, own.Last?.Time, own.Last?.Value,
                own.Chain?.Expiries ?? (object?)own.Order,
            }));
    }
}
