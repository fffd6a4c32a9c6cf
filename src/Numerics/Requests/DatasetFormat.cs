using System.Buffers;
using System.Security.Cryptography;
using System.Text.Json;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>The bytes of a dataset, and the id that they give it.</summary>
internal static class DatasetFormat
{
    /// <summary>Writes twice, first only to measure, since a buffer that grew to fit would take four times the memory.</summary>
    public static byte[] Write(MarketData data)
    {
        var content = GC.AllocateUninitializedArray<byte>(Write(data, target: null));
        Write(data, content);
        return content;
    }

    public static MarketData Read(ReadOnlySpan<byte> content) => JsonSerializer.Deserialize<MarketData>(content, Json.Exact)!;

    public static string IdOf(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    private static int Write(MarketData data, byte[]? target)
    {
        var sink = new Sink(target);
        using (var writer = new Utf8JsonWriter(sink))
        {
            JsonSerializer.Serialize(writer, data, Json.Exact);
        }

        return sink.Length <= Array.MaxLength
            ? (int)sink.Length
            : throw new InputException($"One instrument's data takes {sink.Length / 1e9:F1} GB to store, and the limit is 2.1 GB.");
    }

    private sealed class Sink(byte[]? target) : IBufferWriter<byte>
    {
        private byte[] _buffer = new byte[4096];

        public long Length { get; private set; }

        public void Advance(int count)
        {
            if (target is not null)
            {
                _buffer.AsSpan(0, count).CopyTo(target.AsSpan((int)Length));
            }

            Length += count;
        }

        public Memory<byte> GetMemory(int sizeHint = 0) => _buffer = sizeHint <= _buffer.Length ? _buffer : new byte[sizeHint];

        public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
    }
}
