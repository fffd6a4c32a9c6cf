using System.Text;
using System.Text.Json;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files;

/// <summary>One thing that a user can say about a file.</summary>
/// <param name="Name">In camelCase, as a query string and a request file spell it.</param>
internal sealed record ReadFlag(string Name, string ValueName, string Help, Func<ReadOptions, string, ReadOptions?> Apply)
{
    /// <summary>As the command line spells it.</summary>
    public string Flag => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(Name)}";
}

/// <summary>What the user says about a file. Whatever is null is detected.</summary>
internal sealed record ReadOptions
{
    public static ReadOptions None { get; } = new();

    /// <summary>The command line, the upload route and request files all take these.</summary>
    public static IReadOnlyList<ReadFlag> Flags { get; } =
    [
        new("column", "NAME|N", "The column of values, by heading or number.", (all, text) => all with { Column = text }),
        new("timeColumn", "NAME|N|none", "The column of dates or times.", (all, text) => all with { TimeColumn = text }),
        new("symbolColumn", "NAME|N|none", "The column that names the instruments.", (all, text) => all with { SymbolColumn = text }),
        new("kind", "series|returns|trades", "Whether the values are closes, log returns or single trades.", WithKind),
        new("dateFormat", DateFormat.Choices, "How dates are written; a pattern such as dd/MM/yyyy also serves.", WithDateFormat),
        new("timeZone", "ZONE", "Convert epoch times and times with an offset to this zone, such as America/New_York.", WithTimeZone),
        new("decimal", "point|comma", "The decimal mark.", WithDecimal),
        new("separator", "CHARACTER|tab|space", "What stands between cells.", WithSeparator),
        new("encoding", "NAME", "The text's encoding, such as windows-1250 or shift_jis.", WithEncoding),
        new("sheet", "NAME|N", "The sheet of a workbook.", (all, text) => all with { Sheet = text }),
        new("quoteDate", "YYYY-MM-DD", "For quotes: the day on which they were taken.", WithQuoteDate),
        new("expiry", "YYYY-MM-DD", "For options that have no column for it: their expiry.", WithExpiry),
        new("spot", "PRICE", "For quotes: the underlying's price.", WithSpot),
    ];

    public string? Column { get; init; }

    public string? TimeColumn { get; init; }

    public string? SymbolColumn { get; init; }

    public DataKind? Kind { get; init; }

    public SeriesMeasure? Measure { get; init; }

    public DateFormat? DateFormat { get; init; }

    public TimeZoneInfo? TimeZone { get; init; }

    public char? DecimalMark { get; init; }

    public char? Separator { get; init; }

    public Encoding? Encoding { get; init; }

    public string? Sheet { get; init; }

    public DateOnly? QuoteDate { get; init; }

    public DateOnly? Expiry { get; init; }

    public double? Spot { get; init; }

    /// <summary>The largest file, before and after it is unpacked.</summary>
    public long MostBytes { get; init; } = Limits.MostBytes;

    /// <summary>These options, with each flag for which <paramref name="given"/> has a value.</summary>
    /// <exception cref="InputException">A value is not one that its flag takes.</exception>
    public ReadOptions With(Func<string, string?> given) => Flags.Aggregate(this, (options, flag) => given(flag.Name) is { } text
        ? flag.Apply(options, text) ?? throw new InputException($"{flag.Flag} takes {flag.ValueName}, but was given '{text}'. {flag.Help}")
        : options);

    private static ReadOptions? WithKind(ReadOptions options, string text) => text.ToLowerInvariant() switch
    {
        "series" => options with { Kind = DataKind.Series, Measure = SeriesMeasure.Level },
        "returns" => options with { Kind = DataKind.Series, Measure = SeriesMeasure.Return },
        "trades" => options with { Kind = DataKind.Trades },
        _ => null,
    };

    private static ReadOptions? WithDateFormat(ReadOptions options, string text) =>
        DateFormat.Find(text) is { } format ? options with { DateFormat = format } : null;

    private static ReadOptions? WithTimeZone(ReadOptions options, string text) =>
        TimeZoneInfo.TryFindSystemTimeZoneById(text, out var zone) ? options with { TimeZone = zone } : null;

    private static ReadOptions? WithDecimal(ReadOptions options, string text) => text.ToLowerInvariant() switch
    {
        "point" or "dot" or "." => options with { DecimalMark = '.' },
        "comma" or "," => options with { DecimalMark = ',' },
        _ => null,
    };

    private static ReadOptions? WithSeparator(ReadOptions options, string text) =>
        Separators.Find(text) is { } separator ? options with { Separator = separator } : null;

    private static ReadOptions? WithEncoding(ReadOptions options, string text) =>
        Encodings.Find(text) is { } encoding ? options with { Encoding = encoding } : null;

    private static ReadOptions? WithQuoteDate(ReadOptions options, string text) =>
        Maturity.Find(text)?.Date is { } date ? options with { QuoteDate = date } : null;

    private static ReadOptions? WithExpiry(ReadOptions options, string text) =>
        Maturity.Find(text)?.Date is { } date ? options with { Expiry = date } : null;

    private static ReadOptions? WithSpot(ReadOptions options, string text) =>
        Text.ToNumber(text) is > 0 and { } spot ? options with { Spot = spot } : null;
}
