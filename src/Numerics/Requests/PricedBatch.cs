using System.Collections.Immutable;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>One model's prices on their way to the client.</summary>
internal sealed record PricedBatch(
    PriceSource Source,
    IReadOnlyList<PricedRows> Blocks,
    IReadOnlyList<StatePriceDensity> Densities,
    IReadOnlyList<string> Warnings)
{
    public IEnumerable<OptionPrice> Prices(IReadOnlyList<OptionTerms> contracts) =>
        Blocks.Zip(contracts.Chunk(PricedRows.RowsPerBlock), (block, terms) => block.Unpack(Source, terms)).SelectMany(prices => prices);
}

/// <summary>Consecutive prices, with their numbers packed row by row and NaN for null.</summary>
internal sealed record PricedRows(
    [property: JsonConverter(typeof(PackedColumnConverter<double>))] ImmutableArray<double> Numbers,
    IReadOnlyList<string?> Notes)
{
    // A JSON writer sets aside six times the length of a string, so a batch must not travel as one.
    public const int RowsPerBlock = 250;

    public static IReadOnlyList<PricedRows> Pack(
        IEnumerable<(Contract Contract, Valuation Value, double? Volatility, string? Note)> rows) =>
    [
        .. rows.Chunk(RowsPerBlock).Select(block => new PricedRows(
            [.. block.SelectMany(row => NumbersOf(row.Contract, row.Value, row.Volatility)).Select(number => number ?? double.NaN)],
            [.. block.Select(row => row.Note)])),
    ];

    public IEnumerable<OptionPrice> Unpack(PriceSource source, OptionTerms[] terms) => terms.Select((contract, row) =>
    {
        var numbers = Numbers.Slice(row * Numbers.Length / terms.Length, Numbers.Length / terms.Length);
        double? At(int index) => double.IsNaN(numbers[index]) ? null : numbers[index];
        return new OptionPrice(contract.Strike, numbers[0], contract.Type, contract.Exercise)
        {
            Model = source.Model,
            Version = source.Version,
            Price = At(1),
            StandardError = At(2),
            ImpliedVolatility = At(3),
            Delta = At(4),
            Gamma = At(5),
            Vega = At(6),
            Theta = At(7),
            Rho = At(8),
            Warning = Notes[row],
        };
    });

    private static double?[] NumbersOf(Contract contract, Valuation value, double? volatility) =>
        [contract.Maturity, value.Price, value.StandardError, volatility, value.Delta, value.Gamma, value.Vega, value.Theta, value.Rho];
}
