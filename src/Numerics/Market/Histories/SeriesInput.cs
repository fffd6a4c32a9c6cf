using System.Collections.Immutable;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>An exogenous column beside a series, such as a volume or another market's close.</summary>
/// <param name="Name">The name by which a model's settings choose it, in any case.</param>
/// <param name="Values">One for each value of the series, and known by that value's time. NaN keeps the one before.</param>
public sealed record SeriesInput(
    string Name,
    [property: JsonConverter(typeof(PackedColumnConverter<double>))] ImmutableArray<double> Values);
