using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Serialization;

/// <summary>The two JSON dialects. Both are camelCase, hold no CLR type names and give every finite double back bit for bit.</summary>
internal static class Json
{
    /// <summary>For records and messages: NaN and the infinities survive, as strings.</summary>
    public static JsonSerializerOptions Exact { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false), new TimeConverter() },
    };

    /// <summary>For what users read: a value that could not be computed is <c>null</c>.</summary>
    public static JsonSerializerOptions Document { get; } = new(Exact)
    {
        NumberHandling = JsonNumberHandling.Strict,
        Converters = { new NullForNonFiniteConverter() },
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        WriteIndented = true,
    };

    /// <summary>Turns a model's own record into a member of a result.</summary>
    public static JsonElement ToElement<T>(T value) => JsonSerializer.SerializeToElement(value, Document);

    /// <summary>The inverse of <see cref="ToElement"/>; a number that was not finite comes back as NaN.</summary>
    public static T To<T>(this JsonElement? element) =>
        (element is { } present ? present.Deserialize<T>(Document) : default)
        ?? throw new InvalidDataException($"A record lacks its {typeof(T).Name}.");

    /// <summary>The name that JSON gives to a member of an enum, such as <c>iteration-cap</c>.</summary>
    public static string NameOf<T>(T value)
        where T : Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>Members of an enum by those names, in any case; by default all of them.</summary>
    public static Dictionary<string, T> Choices<T>(T[]? only = null)
        where T : struct, Enum => (only ?? Enum.GetValues<T>()).ToDictionary(NameOf, StringComparer.OrdinalIgnoreCase);

    private sealed class NullForNonFiniteConverter : JsonConverter<double>
    {
        public override bool HandleNull => true;

        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
            {
                writer.WriteNumberValue(value);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }

    private sealed class TimeConverter : JsonConverter<DateTime>
    {
        public override DateTime Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDateTime() is { Kind: not DateTimeKind.Local } time ? time : reader.GetDateTimeOffset().UtcDateTime;

        public override void Write(Utf8JsonWriter writer, DateTime value, JsonSerializerOptions options) =>
            writer.WriteStringValue(Text.Of(value));
    }
}
