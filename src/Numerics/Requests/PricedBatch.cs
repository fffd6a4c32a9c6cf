using System.Collections.Immutable;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>One model's prices on their way to the client. They are copied often, so what the request says is left out.</summary>
internal sealed record PricedBatch(
    PriceSource Source,
    double SecondsPerYear,
    IReadOnlyList<PricedRows> Blocks,
    IReadOnlyList<StatePriceDensity> Densities,
    IReadOnlyList<string> Warnings)
{
    public IEnumerable<OptionPrice> Prices(IReadOnlyList<OptionTerms> contracts) =>
        from pair in Blocks.Zip(contracts.Chunk(PricedRows.RowsPerBlock))
        from row in Enumerable.Range(0, pair.Second.Length)
        select pair.First.Fill(row, Unpriced(pair.Second[row]));

    private OptionPrice Unpriced(OptionTerms terms) =>
        new(terms.Strike, terms.Maturity.InYears(Source.ValuationDate, SecondsPerYear), terms.Type, terms.Exercise)
        {
            Model = Source.Model,
            Version = Source.Version,
        };
}

/// <summary>Consecutive prices, with their numbers packed row by row and NaN for null.</summary>
/// <param name="Width">The numbers of a row; its last, the standard error, is there only if some row has one.</param>
/// <param name="Notes">The warnings, by row.</param>
internal sealed record PricedRows(
    int Width,
    [property: JsonConverter(typeof(PackedColumnConverter<double>))] ImmutableArray<double> Numbers,
    IReadOnlyDictionary<int, string> Notes)
{
    // A JSON writer sets aside six times the length of a string, so a batch must not travel as one.
    public const int RowsPerBlock = 250;

    private const int FullWidth = 8;

    public static IReadOnlyList<PricedRows> Pack(IEnumerable<(Valuation Value, double? Volatility, string? Note)> rows) =>
    [
        .. from block in rows.Chunk(RowsPerBlock)
           let width = Array.Exists(block, row => row.Value.StandardError is not null) ? FullWidth : FullWidth - 1
           select new PricedRows(
               width,
               [.. block.SelectMany(row => NumbersOf(row.Value, row.Volatility).Take(width)).Select(number => number ?? double.NaN)],
               block.Index().Where(row => row.Item.Note is not null).ToDictionary(row => row.Index, row => row.Item.Note!)),
    ];

    public OptionPrice Fill(int row, OptionPrice unpriced)
    {
        double? At(int place) => place < Width && Numbers[(row * Width) + place] is not double.NaN and var number ? number : null;
        return unpriced with
        {
            Price = At(0),
            ImpliedVolatility = At(1),
            Delta = At(2),
            Gamma = At(3),
            Vega = At(4),
            Theta = At(5),
            Rho = At(6),
            StandardError = At(7),
            Warning = Notes.GetValueOrDefault(row),
        };
    }

    private static double?[] NumbersOf(Valuation value, double? volatility) =>
        [value.Price, volatility, value.Delta, value.Gamma, value.Vega, value.Theta, value.Rho, value.StandardError];
}
