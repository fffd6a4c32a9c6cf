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
        contracts.Select((terms, index) => Blocks[index / PricedRows.RowsPerBlock].Fill(index % PricedRows.RowsPerBlock, Unpriced(terms)));

    private OptionPrice Unpriced(OptionTerms terms) =>
        new(terms.Strike, terms.Maturity.InYears(Source.ValuationDate, SecondsPerYear), terms.Type, terms.Exercise)
        {
            Exotic = terms.Exotic,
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

    /// <summary>By row; null if no row has any.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<int, PriceDetails>? Details { get; init; }

    public static IReadOnlyList<PricedRows> Pack(IEnumerable<Row> rows) =>
        [.. rows.Chunk(RowsPerBlock).Select(PackBlock)];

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
            Details = Details?.GetValueOrDefault(row),
            Warnings = Notes.TryGetValue(row, out var note) ? [note] : unpriced.Warnings,
        };
    }

    private static PricedRows PackBlock(Row[] rows)
    {
        var width = Array.Exists(rows, row => row.Value.StandardError is not null) ? FullWidth : FullWidth - 1;
        var numbers = ImmutableArray.CreateBuilder<double>(rows.Length * width);
        var notes = new Dictionary<int, string>();
        var details = new Dictionary<int, PriceDetails>();
        for (var row = 0; row < rows.Length; row++)
        {
            foreach (var number in NumbersOf(rows[row].Value, rows[row].Volatility).AsSpan(0, width))
            {
                numbers.Add(number ?? double.NaN);
            }

            if (rows[row].Note is { } note)
            {
                notes[row] = note;
            }

            if (rows[row].Value.Details is { } own)
            {
                details[row] = own;
            }
        }

        return new PricedRows(width, numbers.MoveToImmutable(), notes) { Details = details.Count > 0 ? details : null };
    }

    private static double?[] NumbersOf(Valuation value, double? volatility) =>
        [value.Price, volatility, value.Delta, value.Gamma, value.Vega, value.Theta, value.Rho, value.StandardError];

    // A class, like other small records on the way of a price: LINQ over a tuple would be compiled anew at each start.
    internal sealed record Row(Valuation Value, double? Volatility, string? Note);
}
