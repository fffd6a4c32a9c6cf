using System.Text.Json;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Api;

/// <summary>
/// Every price answer repeats its fit's curve, and printing those numbers costs more than the price.
/// A cached fit gives the same immutable list each time, so its text is kept in a small table, by the list's identity.
/// </summary>
internal sealed class CurveMemo : JsonConverter<IReadOnlyList<CurvePoint>>
{
    private readonly Entry?[] _entries = new Entry?[1024];

    public override IReadOnlyList<CurvePoint>? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonSerializer.Deserialize<CurvePoint[]>(ref reader, options);

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<CurvePoint> value, JsonSerializerOptions options)
    {
        ref var slot = ref _entries[System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(value) % _entries.Length];
        if (slot is not { } entry || entry.Curve != value)
        {
            slot = entry = new Entry(value, JsonSerializer.SerializeToUtf8Bytes(value.ToArray(), options));
        }

        writer.WriteRawValue(entry.Text, skipInputValidation: true);
    }

    private sealed record Entry(IReadOnlyList<CurvePoint> Curve, byte[] Text);
}
