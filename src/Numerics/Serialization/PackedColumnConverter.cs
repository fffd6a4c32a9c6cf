using System.Buffers;
using System.Buffers.Text;
using System.Collections.Immutable;
using System.Runtime.CompilerServices;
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
    // The writer refuses a value of over 125 MB in one piece, and would ask for a buffer of the whole.
    private const int SegmentBytes = 3 << 14;

    public override ImmutableArray<T> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        ReadInPlace(ref reader) is { } column
            ? ImmutableCollectionsMarshal.AsImmutableArray(column)
            : [.. MemoryMarshal.Cast<byte, T>(reader.GetBytesFromBase64())];

    public override void Write(Utf8JsonWriter writer, ImmutableArray<T> value, JsonSerializerOptions options)
    {
        var bytes = MemoryMarshal.AsBytes(value.AsSpan());
        for (; bytes.Length > SegmentBytes; bytes = bytes[SegmentBytes..])
        {
            writer.WriteBase64StringSegment(bytes[..SegmentBytes], isFinalSegment: false);
        }

        writer.WriteBase64StringSegment(bytes, isFinalSegment: true);
    }

    // Saves the two copies that the reader would make; null unless the text is just as Write gives it.
    private static T[]? ReadInPlace(ref Utf8JsonReader reader)
    {
        if (reader.TokenType != JsonTokenType.String || reader.HasValueSequence || reader.ValueIsEscaped)
        {
            return null;
        }

        var column = new T[Base64.GetMaxDecodedFromUtf8Length(reader.ValueSpan.Length) / Unsafe.SizeOf<T>()];
        var bytes = MemoryMarshal.AsBytes(column.AsSpan());
        return Base64.DecodeFromUtf8(reader.ValueSpan, bytes, out _, out var written) == OperationStatus.Done && written == bytes.Length
            ? column
            : null;
    }
}
