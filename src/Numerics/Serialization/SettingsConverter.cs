using System.Text.Json;
using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Serialization;

/// <summary>Settings are text as typed after <c>--set</c>; in JSON they may also be numbers, booleans or lists.</summary>
internal sealed class SettingsConverter : JsonConverter<IReadOnlyDictionary<string, string>>
{
    public override IReadOnlyDictionary<string, string> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var settings = JsonElement.ParseValue(ref reader);
        if (settings.ValueKind != JsonValueKind.Object)
        {
            throw new JsonException("Settings must be an object, such as { \"starts\": 50 }.");
        }

        var values = new Dictionary<string, string>();
        foreach (var member in settings.EnumerateObject())
        {
            values[member.Name] = AsText(member.Value);
        }

        return values;
    }

    public override void Write(Utf8JsonWriter writer, IReadOnlyDictionary<string, string> value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        foreach (var (name, text) in value)
        {
            if (Text.ToNumber(text) is { } number && Text.Of(number) == text)
            {
                writer.WriteNumber(name, number);
            }
            else if (text is "true" or "false")
            {
                writer.WriteBoolean(name, text == "true");
            }
            else
            {
                writer.WriteString(name, text);
            }
        }

        writer.WriteEndObject();
    }

    private static string AsText(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString()!,
        JsonValueKind.Array => string.Join(',', value.EnumerateArray().Select(AsText)),
        _ => value.GetRawText(),
    };
}
