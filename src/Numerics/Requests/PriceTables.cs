using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>Shows prices from any model.</summary>
internal static class PriceTables
{
    private const int MostRowsShown = 200;

    private static readonly (string Member, Column Column, Func<OptionPrice, object?> Value)[] Columns =
    [
        ("strike", new("strike", "G8"), row => row.Strike),
        ("maturity", new("years", "G4"), row => row.Maturity),
        ("type", "type", row => Json.NameOf(row.Type)),
        ("exercise", "exercise", row => Json.NameOf(row.Exercise)),
        ("price", new("price", "G7"), row => row.Price),
        ("standardError", new("std. error", "G2"), row => row.StandardError),
        ("impliedVolatility", new("impl. vol", "F4"), row => row.ImpliedVolatility),
        ("delta", new("delta", "F4"), row => row.Delta),
        ("gamma", new("gamma", "G4"), row => row.Gamma),
        ("vega", new("vega", "G5"), row => row.Vega),
        ("theta", new("theta", "G5"), row => row.Theta),
        ("rho", new("rho", "G5"), row => row.Rho),
    ];

    public static Table Describe(PriceResult result, PriceSource source)
    {
        var prices = result.Prices.Where(price => price.Model == source.Model).ToList();
        var shown = Columns.Where(column => prices.Any(price => column.Value(price) is not null)).ToList();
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

    public static Table Moments(IReadOnlyList<StatePriceDensity> densities) => new(
        "State-price densities: moments of the log return",
        ["model", new("years", "G4"), new("mean", "F5"), new("deviation", "F5"), new("skewness", "F4"), new("kurtosis", "F4")],
        densities.Select(own => new object?[] { own.Model, own.Maturity, own.Mean, own.StandardDeviation, own.Skewness, own.Kurtosis }))
    {
        Note = "A normal law has a kurtosis of 3. --json lists each density's nodes.",
    };

    public static Table Export(IReadOnlyList<OptionPrice> prices) => new(
        "Prices",
        [.. Columns.Select(column => new Column(column.Member)), "model", "version", "warning"],
        prices.Select(object?[] (price) =>
            [.. Columns.Select(column => column.Value(price)), price.Model, price.Version, price.Warning]));
}
