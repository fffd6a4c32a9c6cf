using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Output;

/// <summary>Writes a JSON document a piece at a time, so that a result of 100,000 prices is never held as one string.</summary>
internal sealed class JsonOutput(TextWriter text) : IBufferWriter<byte>
{
    private readonly Decoder _decoder = Encoding.UTF8.GetDecoder();
    private byte[] _bytes = new byte[16_384];
    private char[] _letters = [];

    public static void Write(TextWriter text, object value)
    {
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var writer = new Utf8JsonWriter(new JsonOutput(text), options))
        {
            if (value is PriceResult prices)
            {
                PriceJson.Write(writer, prices);
            }
            else
            {
                JsonSerializer.Serialize(writer, value, Json.Document);
            }
        }

        text.WriteLine();
    }

    public void Advance(int count)
    {
        _letters = _letters.Length > count ? _letters : new char[_bytes.Length + 1];
        text.Write(_letters, 0, _decoder.GetChars(_bytes, 0, count, _letters, 0));
    }

    public Memory<byte> GetMemory(int sizeHint = 0) => _bytes = sizeHint <= _bytes.Length ? _bytes : new byte[sizeHint];

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
}
