using System.Globalization;
using System.Text;
using CalGrid.Client.Files.Sources;

namespace CalGrid.Client.Tests.Files;

/// <summary>One of the ways in which a table of strings, numbers and times can be saved, drawn at random.</summary>
internal sealed class Dialect(Random random)
{
    private static readonly string[] DateFormats =
    [
        "yyyy-MM-dd", "yyyy/M/d", "dd/MM/yyyy", "M/d/yyyy", "dd.MM.yyyy", "MM-dd-yy", "d MMM yyyy", "dd-MMM-yy", "MMMM d, yyyy",
        "ddd MMM dd yyyy", "yyyyMMdd", "serial", "unix", "unix-ms", "unix-ns",
    ];

    private readonly char _separator = Pick(random, ',', ';', '\t', '|');
    private readonly string _lineEnd = Pick(random, "\n", "\r\n", "\r");
    private readonly string _dates = Pick(random, DateFormats);
    private readonly string _clock = Pick(random, " HH:mm:ss.fff", " H:mm:ss.FFF", " h:mm:ss.fff tt", " HH:mm:ss.fff+01:00");
    private readonly string _currency = Pick(random, "{0}", "{0}", "${0}", "{0} €");
    private readonly string _missing = Pick(random, "", "null", "NaN", ".", "#N/A", "-");
    private readonly string _padding = Pick(random, "", "", " ");
    private readonly bool _quotesAll = random.Next(4) == 0;
    private readonly bool _isUpperCase = random.Next(3) == 0;
    private readonly NumberFormatInfo _numbers = Pick(random, ".", ".,", ".'", ",", ",.", ",\u00A0") is var marks
        ? new NumberFormatInfo { NumberDecimalSeparator = marks[..1], NumberGroupSeparator = marks[1..] }
        : null;

    public static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];

    public byte[] Save(string[] headings, IEnumerable<object[]> rows)
    {
        int[] order = [.. Enumerable.Range(0, headings.Length)];
        random.Shuffle(order);
        string Line(object[] cells) => string.Join(_separator + _padding, order.Select(column => Quote(Spell(cells[column]))));
        var body = Pick(random, rows, rows.Reverse()).Select(Line);
        string[] lines =
        [
            .. Pick<string[]>(random, [], ["Données du marché", ""], ["# Exported: 2018-09-14", $"Rows{_separator}40"]),
            Line([.. headings.Select(heading => _isUpperCase ? heading.ToUpperInvariant() : heading)]),
            .. body.SelectMany(line =>
                random.Next(20) == 0 ? [Pick(random, "", new string(_separator, order.Length - 1)), line] : new[] { line }),
            .. Pick<string[]>(random, [], [""], ["", "Source: a vendor"]),
        ];
        var encoding = Pick(random, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encodings.Western);
        byte[] content = [.. Pick(random, encoding.GetPreamble(), []), .. encoding.GetBytes(string.Join(_lineEnd, lines))];
        return random.Next(5) == 0 ? Made.Gzip(content) : content;
    }

    private string Quote(string cell) => _quotesAll || cell.Contains(_separator) ? $"\"{cell}\"" : cell;

    private string Spell(object cell) => cell switch
    {
        null => _missing,
        double number => string.Format(CultureInfo.InvariantCulture, _currency, number.ToString("#,0.####", _numbers)),
        DateTime time => _dates switch
        {
            "serial" => time.ToOADate().ToString("R", _numbers),
            "unix" => ((decimal)(time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerSecond).ToString(_numbers),
            "unix-ms" => $"{(time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMillisecond}",
            "unix-ns" => $"{(time - DateTime.UnixEpoch).Ticks}00",
            _ => time.ToString(_dates + (time == time.Date ? "" : _clock), CultureInfo.InvariantCulture),
        },
        _ => (string)cell,
    };
}
