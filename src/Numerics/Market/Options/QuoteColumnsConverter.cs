using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>
/// Writes quotes as named columns, each base64 of little-endian doubles with NaN for a missing value. An empty column is left out.
/// A date is its count of days since 0001-01-01, a call is 0 and a put 1, European is 0 and American 1.
/// </summary>
internal sealed class QuoteColumnsConverter : JsonConverter<ImmutableArray<Quote>>
{
    private static readonly (string Name, Func<Quote, double?> Value)[] Columns =
    [
        ("strike", quote => quote.Strike),
        ("maturity", quote => quote.Maturity),
        ("type", quote => (int?)quote.Type),
        ("date", quote => quote.Date?.DayNumber),
        ("exercise", quote => (int)quote.Exercise),
        ("bid", quote => quote.Bid),
        ("ask", quote => quote.Ask),
        ("price", quote => quote.Price),
        ("impliedVolatility", quote => quote.ImpliedVolatility),
        ("underlying", quote => quote.Underlying),
        ("rate", quote => quote.Rate),
        ("dividend", quote => quote.Dividend),
        ("forward", quote => quote.Forward),
    ];

    public override ImmutableArray<Quote> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var columns = new Dictionary<string, double[]>();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var name = reader.GetString()!;
            reader.Read();
            columns[name] = MemoryMarshal.Cast<byte, double>(reader.GetBytesFromBase64()).ToArray();
        }

        return columns.TryGetValue("strike", out var strikes) && columns.Values.All(column => column.Length == strikes.Length)
            ? [.. strikes.Select((_, row) => QuoteAt(columns, row))]
            : throw new JsonException("Quotes need a column 'strike', and columns of one length.");
    }

    public override void Write(Utf8JsonWriter writer, ImmutableArray<Quote> value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        foreach (var column in Columns.Where(column => value.Any(quote => column.Value(quote) is not null)))
        {
            double[] numbers = [.. value.Select(quote => column.Value(quote) ?? double.NaN)];
            writer.WriteBase64String(column.Name, MemoryMarshal.AsBytes(numbers.AsSpan()));
        }

        writer.WriteEndObject();
    }

    private static Quote QuoteAt(Dictionary<string, double[]> columns, int row)
    {
        double? Cell(string name) => columns.TryGetValue(name, out var column) && !double.IsNaN(column[row]) ? column[row] : null;
        return new Quote(Cell("strike") ?? double.NaN, Cell("maturity") ?? double.NaN, (OptionType?)Cell("type"))
        {
            Date = Cell("date") is { } day ? DateOnly.FromDayNumber((int)day) : null,
            Exercise = (ExerciseStyle)(Cell("exercise") ?? 0),
            Bid = Cell("bid"),
            Ask = Cell("ask"),
            Price = Cell("price"),
            ImpliedVolatility = Cell("impliedVolatility"),
            Underlying = Cell("underlying"),
            Rate = Cell("rate"),
            Dividend = Cell("dividend"),
            Forward = Cell("forward"),
        };
    }
}
