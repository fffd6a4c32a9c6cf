using System.ComponentModel;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Grains.Pruning;

/// <summary>How old a record is. It is written alike in a flag, in JSON and in the configuration.</summary>
[JsonConverter(typeof(InJson))]
[TypeConverter(typeof(InConfiguration))]
internal readonly record struct Age(double Hours)
{
    public const string Forms = "an age of at most 100 years, such as 30d or 12h";

    private const double MostHours = 24 * 36_525;

    public TimeSpan Length => TimeSpan.FromHours(Hours);

    /// <summary>Null for text that is no age.</summary>
    public static Age? Find(string? text) =>
        text?.Trim() is [.. var number, ('d' or 'h') and var unit]
        && Text.ToNumber(number) * (unit == 'd' ? 24 : 1) is >= 0 and <= MostHours and var hours
            ? new Age(hours)
            : null;

    internal sealed class InJson : JsonConverter<Age>
    {
        public override Age Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Find(reader.TokenType == JsonTokenType.String ? reader.GetString() : null) ?? throw new JsonException($"It takes {Forms}.");

        public override void Write(Utf8JsonWriter writer, Age value, JsonSerializerOptions options) =>
            writer.WriteStringValue($"{Text.Of(value.Hours)}h");
    }

    internal sealed class InConfiguration : TypeConverter
    {
        public override bool CanConvertFrom(ITypeDescriptorContext? context, Type sourceType) => sourceType == typeof(string);

        public override object ConvertFrom(ITypeDescriptorContext? context, CultureInfo? culture, object value) =>
            Find(value as string) ?? throw new Numerics.InputException($"A retention takes {Forms}, but is '{value}'.");
    }
}
