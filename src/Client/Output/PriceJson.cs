using System.Text.Json;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Output;

/// <summary>
/// Writes prices just as the serializer would. Its start, by reflection or from generated metadata, takes as long as the rest of a
/// quick price, so it is left with the parts that few answers have. A test holds the two to the same bytes.
/// </summary>
internal static class PriceJson
{
    public static void Write(Utf8JsonWriter writer, PriceResult result)
    {
        writer.WriteStartObject();
        writer.WriteString("job", result.Job);
        writer.WriteString("status", Json.NameOf(result.Status));
        WriteList(writer, "failures", result.Failures, Serialize);
        WriteList(writer, "prices", result.Prices, Write);
        writer.WriteString("instrument", result.Instrument);
        WriteList(writer, "sources", result.Sources, WriteSource);
        WriteList(writer, "densities", result.Densities, Serialize);
        WriteIfAny(writer, "ranges", result.Ranges);
        WriteWarnings(writer, result.Warnings);
        writer.WriteEndObject();
    }

    public static void Write(Utf8JsonWriter writer, OptionPrice price)
    {
        writer.WriteStartObject();
        WriteNumber(writer, "strike", price.Strike);
        WriteNumber(writer, "maturity", price.Maturity);
        writer.WriteString("type", Json.NameOf(price.Type));
        writer.WriteString("exercise", Json.NameOf(price.Exercise));
        WriteIfAny(writer, "exotic", price.Exotic);
        writer.WriteString("model", price.Model);
        WriteNumber(writer, "version", price.Version);
        WriteNumber(writer, "price", price.Price);
        WriteNumber(writer, "standardError", price.StandardError);
        WriteNumber(writer, "impliedVolatility", price.ImpliedVolatility);
        WriteNumber(writer, "delta", price.Delta);
        WriteNumber(writer, "gamma", price.Gamma);
        WriteNumber(writer, "vega", price.Vega);
        WriteNumber(writer, "theta", price.Theta);
        WriteNumber(writer, "rho", price.Rho);
        WriteIfAny(writer, "details", price.Details);
        WriteWarnings(writer, price.Warnings);
        writer.WriteEndObject();
    }

    private static void WriteSource(Utf8JsonWriter writer, PriceSource source)
    {
        writer.WriteStartObject();
        writer.WriteString("model", source.Model);
        WriteNumber(writer, "version", source.Version);
        writer.WriteString("valuationDate", source.ValuationDate is { } date ? Text.Of(date) : null);
        WriteNumber(writer, "spot", source.Spot);
        WriteList(writer, "curve", source.Curve, (_, point) =>
        {
            writer.WriteStartObject();
            WriteNumber(writer, "maturity", point.Maturity);
            WriteNumber(writer, "rate", point.Rate);
            WriteNumber(writer, "dividend", point.Dividend);
            writer.WriteEndObject();
        });
        writer.WriteEndObject();
    }

    private static void WriteWarnings(Utf8JsonWriter writer, IReadOnlyList<string> warnings) =>
        WriteList(writer, "warnings", warnings, static (own, warning) => own.WriteStringValue(warning));

    private static void WriteNumber(Utf8JsonWriter writer, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            writer.WriteNumber(name, number);
        }
        else
        {
            writer.WriteNull(name);
        }
    }

    private static void WriteList<T>(Utf8JsonWriter writer, string name, IReadOnlyList<T> items, Action<Utf8JsonWriter, T> write)
    {
        writer.WriteStartArray(name);
        for (var index = 0; index < items.Count; index++)
        {
            write(writer, items[index]);
        }

        writer.WriteEndArray();
    }

    private static void WriteIfAny(Utf8JsonWriter writer, string name, object? value)
    {
        if (value is not null)
        {
            writer.WritePropertyName(name);
            Serialize(writer, value);
        }
    }

    private static void Serialize(Utf8JsonWriter writer, object value) => JsonSerializer.Serialize(writer, value, Json.Document);
}
