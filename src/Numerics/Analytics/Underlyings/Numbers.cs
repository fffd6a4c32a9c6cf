using System.Collections.Immutable;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Analytics.Underlyings;

/// <summary>A long column that a shard gives, packed for the trip.</summary>
internal sealed record Numbers([property: JsonConverter(typeof(PackedColumnConverter<double>))] ImmutableArray<double> Values)
{
    public static double[] Join(IEnumerable<Numbers> blocks) => [.. blocks.SelectMany(block => block.Values)];
}
