using System.Collections.Immutable;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>One model's prices on their way to the client. Numbers are packed, since a batch may hold a million of them.</summary>
internal sealed record PricedBatch(
    PriceSource Source,
    [property: JsonConverter(typeof(PackedColumnConverter<double>))] ImmutableArray<double> Numbers,
    IReadOnlyList<string?> Notes,
    IReadOnlyList<StatePriceDensity> Densities,
    IReadOnlyList<string> Warnings)
{
    public static IEnumerable<double> Pack(Contract contract, Valuation value, double? volatility) => new[]
    {
        contract.Strike, contract.Maturity, (int)contract.Type, (int)contract.Exercise,
        value.Price, value.StandardError, volatility, value.Delta, value.Gamma, value.Vega, value.Theta, value.Rho,
    }.Select(number => number ?? double.NaN);

    public IEnumerable<OptionPrice> Prices() => Numbers.Chunk(Numbers.Length / Notes.Count).Zip(Notes, Unpack);

    private OptionPrice Unpack(double[] numbers, string? note)
    {
        double? At(int index) => double.IsNaN(numbers[index]) ? null : numbers[index];
        return new OptionPrice(numbers[0], numbers[1], (OptionType)numbers[2], (ExerciseStyle)numbers[3])
        {
            Model = Source.Model,
            Version = Source.Version,
            Price = At(4),
            StandardError = At(5),
            ImpliedVolatility = At(6),
            Delta = At(7),
            Gamma = At(8),
            Vega = At(9),
            Theta = At(10),
            Rho = At(11),
            Warning = note,
        };
    }
}
