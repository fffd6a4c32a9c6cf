using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Serialization;

/// <summary>
/// Writes a long column as base64 of its little-endian bytes: exact, and many times faster than decimal text.
/// A double is IEEE 754; a <see cref="DateTime"/> is its count of 100 ns ticks, and must be of unspecified kind.
/// </summary>
internal sealed class PackedColumnConverter<T> : JsonConverter<ImmutableArray<T>>
    where T : unmanaged
{
    public override ImmutableArray<T> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        [.. MemoryMarshal.Cast<byte, T>(reader.GetBytesFromBase64())];

    public override void Write(Utf8JsonWriter writer, ImmutableArray<T> value, JsonSerializerOptions options) =>
        writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.AsSpan()));
}
