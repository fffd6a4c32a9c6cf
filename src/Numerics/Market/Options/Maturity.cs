using System.Text.Json;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>When an option ends: after some years, days or seconds, or on a date. In JSON it is a number of years, or text.</summary>
[JsonConverter(typeof(Converter))]
public readonly record struct Maturity
{
    /// <summary>Days become years by the Actual/365 convention.</summary>
    internal const double DaysPerYear = 365;

    internal const string Forms = "years (0.25 or 2y), days (30d), seconds (120s) or a date (2026-06-19)";

    private const char Days = 'd';
    private const char Seconds = 's';
    private const char Years = 'y';

    private readonly double _length;
    private readonly char? _unit;

    private Maturity(double length, char? unit, DateOnly? date) => (_length, _unit, Date) = (length, unit, date);

    internal DateOnly? Date { get; }

    /// <summary>A number of years.</summary>
    /// <param name="years">The time from the valuation date.</param>
    public static implicit operator Maturity(double years) => new(years, null, null);

    /// <summary>Reads years (<c>0.25</c>), days (<c>30d</c>), seconds (<c>120s</c>) or a date (<c>2026-06-19</c>).</summary>
    /// <param name="text">The maturity as typed.</param>
    /// <exception cref="InputException">The text is none of these.</exception>
    public static Maturity Parse(string text) => Find(text ?? "") ?? throw new InputException($"A maturity is {Forms}, but is '{text}'.");

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() => Date is { } date ? Text.Of(date) : $"{Text.Of(_length)}{_unit}";

    /// <summary>Null for text that is no maturity.</summary>
    internal static Maturity? Find(string text)
    {
        var trimmed = text.Trim();
        if (Text.ToNumber(trimmed) is { } years)
        {
            return years;
        }

        if (trimmed.ToLowerInvariant() is [.. var number, (Days or Seconds or Years) and var unit] && Text.ToNumber(number) is { } length)
        {
            return new Maturity(length, unit == Years ? null : unit, null);
        }

        return Text.ToDate(trimmed) is { } date ? On(date) : null;
    }

    internal static Maturity On(DateOnly date) => new(0, null, date);

    /// <summary>The inverse of <see cref="Pack"/>; null for numbers that it never gives.</summary>
    internal static Maturity? Unpack(double length, double unit) => unit switch
    {
        0 => new Maturity(length, null, null),
        1 => new Maturity(length, Days, null),
        2 => new Maturity(length, Seconds, null),
        3 when length >= 0 && length <= DateOnly.MaxValue.DayNumber => On(DateOnly.FromDayNumber((int)length)),
        _ => null,
    };

    /// <summary>A length, and its unit: 0 for years, 1 for days, 2 for seconds, and 3 for a date as days since 0001-01-01.</summary>
    internal (double Length, int Unit) Pack() =>
        Date is { } date ? (date.DayNumber, 3) : (_length, _unit is null ? 0 : _unit == Days ? 1 : 2);

    /// <param name="valuationDate">Must be given if the maturity is a date.</param>
    internal double InYears(DateOnly? valuationDate, double secondsPerYear) => (Date, _unit) switch
    {
        ({ } date, _) => (date.DayNumber - valuationDate!.Value.DayNumber) / DaysPerYear,
        (_, Days) => _length / DaysPerYear,
        (_, Seconds) => _length / secondsPerYear,
        _ => _length,
    };

    internal sealed class Converter : JsonConverter<Maturity>
    {
        public override Maturity Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String ? Parse(reader.GetString()!) : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, Maturity value, JsonSerializerOptions options)
        {
            if (value is { Date: null, _unit: null })
            {
                writer.WriteNumberValue(value._length);
            }
            else
            {
                writer.WriteStringValue(value.ToString());
            }
        }
    }
}
