namespace CalGrid.Client.Files.Parsing;

/// <summary>A time of day.</summary>
/// <param name="Offset">Minutes ahead of UTC, if the text says.</param>
internal readonly record struct WrittenClock(long Ticks, int? Offset = null);

/// <summary>Reads times of day: 9:30, 09:30:15.123456789, 4:00 PM, 16:00Z, 16:00:00-05:00, 14:03 ET.</summary>
internal static class ClockText
{
    private const int LongestZoneName = 5;

    /// <summary>Null for other text. A zone's name is passed over, so its time stays as the clock showed it.</summary>
    public static WrittenClock? Parse(ReadOnlySpan<char> text)
    {
        var (hour, minute, second) = (TakeDigits(ref text, 2), Take(ref text, ':') ? TakeDigits(ref text, 2) : -1, 0);
        var fraction = 0L;
        if (Take(ref text, ':'))
        {
            second = TakeDigits(ref text, 2);
            fraction = Take(ref text, '.') || Take(ref text, ',') || Take(ref text, ':') ? TakeFraction(ref text) : 0;
        }

        if (text.IsEmpty)
        {
            return Of(hour, minute, second, fraction);
        }

        text = text.TrimStart();
        hour = TakeHalfOfDay(ref text, hour);
        return Of(hour, minute, second, fraction) is { } clock ? WithZone(clock, text.TrimStart()) : null;
    }

    /// <summary>Reads HHmm, HHmmss and HHmmssfff, whose first zero a spreadsheet may have dropped, and HHmmss.fff.</summary>
    public static WrittenClock? ParseCompact(ReadOnlySpan<char> text)
    {
        var length = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : text.Length;
        if (length is < 3 or 7 or > 9)
        {
            return text is "0" ? default(WrittenClock) : null;
        }

        var (hour, minute) = (TakeDigits(ref text, length is 3 or 5 or 8 ? 1 : 2), TakeDigits(ref text, 2));
        var second = length > 4 ? TakeDigits(ref text, 2) : 0;
        var fraction = length > 6 || (length > 4 && Take(ref text, '.')) ? TakeFraction(ref text) : 0;
        return Of(hour, minute, second, fraction) is { } clock ? WithZone(clock, text.TrimStart()) : null;
    }

    /// <summary>Takes up to so many digits from the front of the text; -1 if there is none.</summary>
    public static int TakeDigits(ref ReadOnlySpan<char> text, int most)
    {
        var (value, count) = (0, 0);
        for (; count < most && count < text.Length && char.IsAsciiDigit(text[count]); count++)
        {
            value = (value * 10) + (text[count] - '0');
        }

        text = text[count..];
        return count > 0 ? value : -1;
    }

    private static WrittenClock? Of(int hour, int minute, int second, long fraction) =>
        hour is >= 0 and < 24 && minute is >= 0 and < 60 && second is >= 0 and < 60
            ? new WrittenClock((((((hour * 60L) + minute) * 60) + second) * TimeSpan.TicksPerSecond) + fraction)
            : null;

    private static bool Take(ref ReadOnlySpan<char> text, char mark)
    {
        var isThere = text.StartsWith(mark);
        text = isThere ? text[1..] : text;
        return isThere;
    }

    // In ticks; digits beyond 100 ns are dropped.
    private static long TakeFraction(ref ReadOnlySpan<char> text)
    {
        var (ticks, count) = (0L, 0);
        for (var unit = (int)TimeSpan.TicksPerSecond / 10; count < text.Length && char.IsAsciiDigit(text[count]); count++, unit /= 10)
        {
            ticks += (text[count] - '0') * unit;
        }

        text = text[count..];
        return ticks;
    }

    private static int TakeHalfOfDay(ref ReadOnlySpan<char> text, int hour)
    {
        var length = text is [_, 'm' or 'M', ..] ? 2 : text is [_, '.', 'm' or 'M', '.', ..] ? 4 : 0;
        if (length == 0 || text[0] is not ('a' or 'A' or 'p' or 'P'))
        {
            return hour;
        }

        var afternoon = text[0] is 'p' or 'P' ? 12 : 0;
        text = text[length..];
        return hour is >= 0 and <= 12 ? (hour % 12) + afternoon : -1;
    }

    private static WrittenClock? WithZone(WrittenClock clock, ReadOnlySpan<char> text)
    {
        var name = text[..(text.IndexOfAnyExceptInRange('A', 'Z') is >= 0 and var end ? end : text.Length)];
        text = text[name.Length..].TrimStart();
        if (text.IsEmpty)
        {
            return name is "Z" or "UTC" or "GMT" ? clock with { Offset = 0 } : name.Length <= LongestZoneName ? clock : null;
        }

        var sign = Take(ref text, '+') ? 1 : Take(ref text, '-') ? -1 : 0;
        var hours = TakeDigits(ref text, 2);
        var minutes = Take(ref text, ':') || !text.IsEmpty ? TakeDigits(ref text, 2) : 0;
        return sign != 0 && hours is >= 0 and <= 14 && minutes is >= 0 and < 60 && text.IsEmpty
            ? clock with { Offset = sign * ((hours * 60) + minutes) }
            : null;
    }
}
