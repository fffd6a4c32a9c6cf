using System.Text.Json;
using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Serialization;

/// <summary>Reads an enum from one name. The standard converter would combine a list, and so take "call,put" for a put.</summary>
internal sealed class SingleChoiceConverter : JsonConverterFactory
{
    public override bool CanConvert(Type typeToConvert) => typeToConvert.IsEnum;

    public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
        (JsonConverter)Activator.CreateInstance(typeof(Of<>).MakeGenericType(typeToConvert))!;

    private sealed class Of<T> : JsonConverter<T>
        where T : struct, Enum
    {
        private readonly JsonConverter<T> _standard = (JsonConverter<T>)Json.Exact.GetConverter(typeof(T));

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String && reader.GetString()!.Contains(',', StringComparison.Ordinal)
                ? throw new JsonException()
                : _standard.Read(ref reader, typeToConvert, options);

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            _standard.Write(writer, value, options);
    }
}
