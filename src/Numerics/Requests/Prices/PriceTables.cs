using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>Shows prices from any model.</summary>
internal static class PriceTables
{
    private const int MostRowsShown = 200;
    private const int MostHedgesShown = 1;
    private const int HedgesListed = 8;

    private static readonly PriceColumn[] Columns =
    [
        new("strike", new("strike", "G8"), row => row.Strike),
        new("maturity", new("years", "G4"), row => row.Maturity),
        new("type", "type", row => Json.NameOf(row.Type)),
        new("exercise", "exercise", row => Json.NameOf(row.Exercise)),
        new("price", new("price", "G7"), row => row.Price),
        new("standardError", new("std. error", "G2"), row => row.StandardError),
        new("impliedVolatility", new("impl. vol", "F4"), row => row.ImpliedVolatility),
        new("delta", new("delta", "F4"), row => row.Delta),
        new("gamma", new("gamma", "G4"), row => row.Gamma),
        new("vega", new("vega", "G5"), row => row.Vega),
        new("theta", new("theta", "G5"), row => row.Theta),
        new("rho", new("rho", "G5"), row => row.Rho),
    ];

    // These columns appear only where some row has a value, in files too.
    private static readonly PriceColumn[] Extras =
    [
        new("lowerBound", new("lower bound", "G7"), row => row.Details?.LowerBound),
        new("upperBound", new("upper bound", "G7"), row => row.Details?.UpperBound),
        new("localVolatility", new("local vol", "F4"), row => row.Details?.LocalVolatility),
        new("defaultProbability", new("P(default)", "G3"), row => row.Details?.DefaultProbability),
        new("bestPosition", "best position", row => row.Details?.BestPosition),
        new("rSquared", new("R²", "F3"), row => row.Details?.RSquared),
    ];

    private static readonly PriceColumn[] Terms =
    [
        new("payoff", "payoff", row => row.Exotic is { Payoff: not PayoffKind.Vanilla } exotic ? Json.NameOf(exotic.Payoff) : null),
        new("barrier", new("barrier", "G8"), row => row.Exotic?.Barrier),
        new("dates", "dates", row => row.Exotic?.Dates is { } dates ? string.Join(' ', dates) : null),
        new("every", "every", row => row.Exotic?.Every?.ToString()),
        new("start", "start", row => row.Exotic?.Start?.ToString()),
        new("elapsed", "elapsed", row => row.Exotic?.Elapsed?.ToString()),
        new("average", new("average", "G8"), row => row.Exotic?.Average),
        new("extreme", new("extreme", "G8"), row => row.Exotic?.Extreme),
        new("account", new("account", "G8"), row => row.Exotic?.Account),
    ];

    public static IEnumerable<Table> Describe(PriceResult result) =>
    [
        .. result.Sources.Select(source => Describe(result, source)),
        .. result.Prices.Where(price => price.Details?.Hedges is not null).Take(MostHedgesShown).Select(Hedges),
        .. result.Densities.Count > 0 ? new[] { Moments(result.Densities) } : [],
        .. result.Ranges is [_, ..] ranges ? new[] { SideBySide(result, ranges) } : [],
    ];

    public static Table Export(IReadOnlyList<OptionPrice> prices)
    {
        var added = Terms.Concat(Extras).Where(column => prices.Any(price => column.Value(price) is not null)).ToList();
        return new Table(
            "Prices",
            [
                .. Columns.Select(column => new Column(column.Member)), "model", "version", "warnings",
                .. added.Select(column => column.Member),
            ],
            prices.Select(object?[] (price) =>
            [
                .. Columns.Select(column => column.Value(price)), price.Model, price.Version, string.Join(' ', price.Warnings),
                .. added.Select(column => column.Value(price)),
            ]));
    }

    private static Table SideBySide(PriceResult result, IReadOnlyList<PriceRange> ranges)
    {
        var models = result.Sources.ToList().ConvertAll(source => source.Model);
        var terms = Columns[..3].Append(Terms[0]).Where(column => result.Prices.Any(price => column.Value(price) is not null)).ToList();
        var rows = ranges.Take(MostRowsShown).Select(object?[] (range) =>
        [
            .. terms.Select(column => column.Value(result.Prices[range.Contract - 1])),
            .. models.Select(model => (object)range.Prices.GetValueOrDefault(model, double.NaN)),
            range.Range, range.Range / ((range.Lowest + range.Highest) / 2),
        ]);
        Column[] columns =
        [
            .. terms.Select(column => column.Column), .. models.Select(model => new Column(model, "G6")),
            new("range", "G4"), new("of middle", "0.0%"),
        ];
        return new Table("Models side by side", columns, rows)
        {
            Note = "The range, highest less lowest, is the risk in choosing a model.",
        };
    }

    private static Table Hedges(OptionPrice price) => new(
        $"Largest hedges of the {(price.Strike > 0 ? $"{price.Strike:G8} " : "")}{Json.NameOf(price.Type)} at {price.Maturity:G4} years, "
        + $"from {price.Model}",
        ["instrument", new("strike", "G8"), new("years", "G4"), new("amount", "F4")],
        price.Details!.Hedges!.OrderByDescending(hedge => Math.Abs(hedge.Amount)).Take(HedgesListed)
            .Select(hedge => new object?[] { hedge.Instrument, hedge.Strike, hedge.Maturity, hedge.Amount }))
    {
        Note = "--json lists every hedge of every contract.",
    };

    private static Table Describe(PriceResult result, PriceSource source)
    {
        var prices = result.Prices.Where(price => price.Model == source.Model).ToList();
        var shown = Columns[..4].Concat(Terms.Where(column => column.Member != "dates")).Concat(Columns[4..]).Concat(Extras)
            .Where(column => prices.Any(price => column.Value(price) is not null)).ToList();
        var rows = prices.Take(MostRowsShown).Select(price => shown.Select(column => column.Value(price)).ToList());
        var origin = source.Version is { } version ? $"{result.Instrument} {source.Model}, version {version}" : source.Model;
        var date = source.ValuationDate is { } day ? $" on {Text.Of(day)}" : "";
        return new Table($"Prices from {origin}, at a spot of {source.Spot:G8}{date}", [.. shown.Select(column => column.Column)], rows)
        {
            Note = prices.Count > MostRowsShown
                ? $"These are the first {MostRowsShown} of {prices.Count} prices; --out FILE.csv and --json give them all."
                : "Vega and rho are for a change of 1 (100 points), and theta is for a year.",
        };
    }

    private static Table Moments(IReadOnlyList<StatePriceDensity> densities) => new(
        "State-price densities: moments of the log return",
        ["model", new("years", "G4"), new("mean", "F5"), new("deviation", "F5"), new("skewness", "F4"), new("kurtosis", "F4")],
        densities.Select(own => new object?[] { own.Model, own.Maturity, own.Mean, own.StandardDeviation, own.Skewness, own.Kurtosis }))
    {
        Note = "A normal law has a kurtosis of 3. --json lists each density's nodes.",
    };

    private sealed record PriceColumn(string Member, Column Column, Func<OptionPrice, object?> Value);
}
