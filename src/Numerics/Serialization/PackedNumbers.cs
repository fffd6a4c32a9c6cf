using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Serialization;

/// <summary>A long column that a shard gives, packed for the trip.</summary>
internal sealed record PackedNumbers([property: JsonConverter(typeof(PackedColumnConverter<double>))] ImmutableArray<double> Values)
{
    public static double[] Join(IEnumerable<PackedNumbers> blocks) => [.. blocks.SelectMany(block => block.Values)];
}
