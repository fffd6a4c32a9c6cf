namespace CalGrid.Client.Files.Parsing;

/// <summary>A date as one cell spells it, with its time of day.</summary>
/// <param name="Time">Read day first, where the month could be first too.</param>
internal readonly record struct WrittenDate(DateTime Time)
{
    /// <summary>The order that the cell proves, if it is three numbers that end with the year.</summary>
    public DateOrder? Proves { get; init; }

    /// <summary>Whether <see cref="Swapped"/> is another reading.</summary>
    public bool IsAmbiguous { get; init; }

    /// <summary>Whether it is like 01/02/03, whose first number might even be the year.</summary>
    public bool IsAllShort { get; init; }

    /// <summary>Minutes ahead of UTC, if the text says.</summary>
    public int? Offset { get; init; }

    public DateTime Swapped => new DateTime(Time.Year, Time.Day, Time.Month) + Time.TimeOfDay;
}

/// <summary>Reads dates that are written with separators or a month's name. Bare numbers are left to <see cref="NumericDates"/>.</summary>
internal static class DateText
{
    private const int LongestDate = 96;
    private const int CompactLength = 8;
    private const int EarliestYear = 1000;
    private const int LatestYear = 2999;

    /// <summary>The latest year that two digits stand for in a history.</summary>
    public static int NextYear { get; } = TimeProvider.System.GetUtcNow().Year + 1;

    /// <summary>Null for text that is no date.</summary>
    /// <param name="isYearFirst">Whether 01/02/03 is in 2001.</param>
    /// <param name="yearsAhead">How far beyond <see cref="NextYear"/> a year of two digits may lie.</param>
    public static WrittenDate? Parse(ReadOnlySpan<char> text, bool isYearFirst = false, int yearsAhead = 0) =>
        ParseIso(text) ?? (text.Length <= LongestDate ? ParseAny(text, isYearFirst, NextYear + yearsAhead) : null);

    /// <summary>Null unless there is such a day.</summary>
    public static DateTime? DayOf(long year, long month, long day) =>
        year is >= EarliestYear and <= LatestYear && month is >= 1 and <= 12
        && day >= 1 && day <= DateTime.DaysInMonth((int)year, (int)month)
            ? new DateTime((int)year, (int)month, (int)day)
            : null;

    /// <summary>The last year up to <paramref name="latest"/> that ends in these two digits.</summary>
    public static int FullYear(int twoDigits, int latest) => latest - ((latest - twoDigits) % 100);

    // The usual form, kept short because a file of trades has millions.
    private static WrittenDate? ParseIso(ReadOnlySpan<char> text)
    {
        if (text is not [_, _, _, _, '-', _, _, '-', _, _, ..]
            || DayOf(Digits(text[..4]), Digits(text[5..7]), Digits(text[8..10])) is not { } day)
        {
            return null;
        }

        return text.Length == 10 ? new WrittenDate(day)
            : text[10] is 'T' or ' ' ? At(new WrittenDate(day), ClockText.Parse(text[11..]))
            : null;
    }

    private static int Digits(ReadOnlySpan<char> text) =>
        ClockText.TakeDigits(ref text, text.Length) is var value && text.IsEmpty ? value : -1;

    private static WrittenDate? At(WrittenDate? date, WrittenClock? clock) => (date, clock) is ({ } day, { } time)
        ? day with { Time = day.Time.AddTicks(time.Ticks), Offset = time.Offset }
        : null;

    private static WrittenDate? ParseAny(ReadOnlySpan<char> written, bool isYearFirst, int latestYear)
    {
        // JavaScript follows the offset with its zone's name in brackets.
        var dated = written is [.., ')'] && written.IndexOf(" (") is > 0 and var name ? written[..name] : written;
        var text = Letters.Narrow(dated, stackalloc char[dated.Length]);
        if (text.IndexOfAnyExceptInRange('0', '9') == CompactLength && text[CompactLength] is 'T' or ' ' or '-' or '_')
        {
            var rest = text[(CompactLength + 1)..].TrimStart();
            var day = DayOf(Digits(text[..4]), Digits(text[4..6]), Digits(text[6..CompactLength]));
            return day is null ? null : At(new WrittenDate(day.Value), ClockText.Parse(rest) ?? ClockText.ParseCompact(rest));
        }

        if (text.IndexOf(':') is not (>= 0 and var colon))
        {
            return text is [.., ','] ? null : ParseDay(text, isYearFirst, latestYear);
        }

        var clock = text[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1;
        return At(ParseDay(text[..clock], isYearFirst, latestYear), ClockText.Parse(text[clock..]));
    }

    private static WrittenDate? ParseDay(ReadOnlySpan<char> text, bool isYearFirst, int latestYear)
    {
        Span<Part> parts = stackalloc Part[3];
        if (!TrySplit(text, parts, out var count, out var month))
        {
            return null;
        }

        int Year(Part part) => part.Digits == 2 ? FullYear(part.Value, latestYear) : part.Value;
        var day = (month, count, parts[0], parts[1], parts[2]) switch
        {
            (0, 3, { Digits: 4 } y, var m, { Digits: <= 2 } d) => DayOf(y.Value, m.Value, d.Value),
            (0, 3, { Digits: 2 } y, var m, { Digits: <= 2 } d) when isYearFirst => DayOf(Year(y), m.Value, d.Value),
            (0, 2, { Digits: 4 } y, { Digits: 1 } q, _) when text.ContainsAny('Q', 'q') => DayOf(y.Value, (3 * q.Value) - 2, 1),
            (0, 2, { Digits: 1 } q, { Digits: 4 } y, _) when text.ContainsAny('Q', 'q') => DayOf(y.Value, (3 * q.Value) - 2, 1),
            (0, 2, { Digits: 4 } y, { Digits: <= 2 } m, _) when !text.ContainsAny(".,' ") => DayOf(y.Value, m.Value, 1),
            (0, 2, { Digits: <= 2 } m, { Digits: 4 } y, _) when !text.ContainsAny(".,' ") => DayOf(y.Value, m.Value, 1),
            ( > 0, 2, var y, { Digits: <= 2 } d, _) when y.Digits == 4 || (isYearFirst && y.Digits == 2) => DayOf(Year(y), month, d.Value),
            ( > 0, 2, { Digits: <= 2 } d, var y, _) => DayOf(Year(y), month, d.Value),
            ( > 0, 1, var y, _, _) when y.Digits == 4 || text is [.., '-', _, _] => DayOf(Year(y), month, 1),
            _ => null,
        };
        return day is not null ? new WrittenDate(day.Value)
            : (month, count) is (0, 3) && parts is [{ Digits: <= 2 }, { Digits: <= 2 }, _] && !text.TrimEnd(", ").Contains(',')
                ? InEitherOrder(parts[0].Value, parts[1].Value, Year(parts[2]), parts[2].Digits == 2)
                : null;
    }

    private static WrittenDate? InEitherOrder(int first, int second, int year, bool isShort) =>
        (DayOf(year, second, first), DayOf(year, first, second)) switch
        {
            ({ } dayFirst, not null) => new WrittenDate(dayFirst) { IsAmbiguous = first != second, IsAllShort = isShort },
            ({ } dayFirst, null) => new WrittenDate(dayFirst) { Proves = DateOrder.DayFirst, IsAllShort = isShort },
            (null, { } monthFirst) => new WrittenDate(monthFirst) { Proves = DateOrder.MonthFirst, IsAllShort = isShort },
            _ => null,
        };

    // Finds up to three numbers and the name of a month; false if the text holds anything else but fillers.
    private static bool TrySplit(ReadOnlySpan<char> text, Span<Part> parts, out int count, out int month)
    {
        (count, month) = (0, 0);
        while (!text.IsEmpty)
        {
            var length = RunLength(text);
            if (char.IsAsciiDigit(text[0]) && count < parts.Length && length <= 4)
            {
                parts[count++] = new Part(Digits(text[..length]), length);
            }
            else if (char.IsLetter(text[0]) && Letters.Key(text[..length]) is var word)
            {
                var named = CalendarWords.IsFiller(word) || word == "q" ? -1 : CalendarWords.MonthOf(word);
                if (named == 0 || (named > 0 && month > 0))
                {
                    return false;
                }

                month = Math.Max(month, named);
            }
            else if (text[0] is not (' ' or '-' or '/' or '.' or ',' or '@' or '\'' or '_'))
            {
                return false;
            }

            text = text[length..];
        }

        return true;
    }

    private static int RunLength(ReadOnlySpan<char> text)
    {
        var length = 1;
        while (length < text.Length
            && (char.IsAsciiDigit(text[0]) ? char.IsAsciiDigit(text[length]) : char.IsLetter(text[0]) && char.IsLetter(text[length])))
        {
            length++;
        }

        return length;
    }

    private readonly record struct Part(int Value, int Digits);
}
