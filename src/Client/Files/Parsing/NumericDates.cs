using System.Globalization;

namespace CalGrid.Client.Files.Parsing;

/// <summary>One way to read a bare number as a time.</summary>
/// <param name="Read">From the whole part and the fraction; gives null for a number that is no such time.</param>
internal sealed record NumericForm(string Name, Func<long, double, DateTime?> Read, bool IsUtc = false);

/// <summary>Dates that are bare numbers: compact, spreadsheet serials, or counts since 1970. Only a whole column tells which.</summary>
internal static class NumericDates
{
    // The years 1927 to 2049. Smaller numbers count rows or days, and larger ones the seconds of a day.
    private const long LeastSerial = 10_000;
    private const long MostSerial = 54_789;

    // The years 1973 to 2096, in seconds.
    private const double LeastEpoch = 1e8;
    private const double MostEpoch = 4e9;

    private const double LargestExactInteger = 1L << 53;

    private static readonly NumericForm Months = new("yyyyMM", (number, rest) => Compact(number / 100, number % 100, 1, rest));

    /// <summary>Splits a number without rounding it, since a double cannot hold an epoch time in nanoseconds.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out long whole, out double fraction)
    {
        fraction = 0;
        if (long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out whole))
        {
            return whole != long.MinValue;
        }

        // A spreadsheet may group a long number's thousands.
        if (text.Count(',') + text.Count('.') != 1 && NumberText.TryParse(text, out var grouped) && !text.ContainsAny("eE%"))
        {
            whole = (long)grouped.Value;
            return double.IsInteger(grouped.Value) && Math.Abs(grouped.Value) < LargestExactInteger;
        }

        // A spreadsheet shows a long number as 1.70018E+12, which has lost its last digits.
        var mark = text.IndexOfAny('.', ',');
        if (mark < 1 || text[(mark + 1)..].ContainsAnyExceptInRange('0', '9') || !NumberText.TryParse(text[mark..], out var part))
        {
            return false;
        }

        fraction = text[0] == '-' ? -part.Value : part.Value;
        return long.TryParse(text[..mark], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out whole)
            && whole != long.MinValue;
    }

    /// <summary>The form that fits all the numbers, of which there must be one; null if none does, or two do.</summary>
    /// <param name="latestYear">The latest year that two digits stand for.</param>
    public static NumericForm? Settle(IEnumerable<long> numbers, DateFormat? given, int latestYear)
    {
        if (given is { Order: null })
        {
            return Counting(given);
        }

        var (least, most) = (numbers.Min(), numbers.Max());
        bool Fits(NumericForm form) => numbers.All(number => form.Read(number, 0) is not null);
        if (given?.Order is { } order && most < 100_000_000)
        {
            return InOrder(order, isShort: most < 1_000_000, latestYear);
        }

        if (most is >= 100_000 and < 1_000_000)
        {
            // Under 13 values, 200101 to 200112 are as good as days of 2020 as they are as months of 2001.
            var days = InOrder(DateOrder.YearFirst, isShort: true, latestYear);
            return Fits(Months) && (!Fits(days) || numbers.Distinct().Skip(12).Any()) ? Months : null;
        }

        return CompactForms().FirstOrDefault(Fits)
            ?? (least > 60 && most is >= LeastSerial and <= MostSerial ? Counting(DateFormat.Serial) : Epoch(least, most));
    }

    private static IEnumerable<NumericForm> CompactForms() =>
    [
        new("years", (number, rest) => Compact(number, 1, 1, rest)),
        InOrder(DateOrder.YearFirst, isShort: false, latestYear: 0),
        WithClock("HHmm", 10_000, scale: 100_000),
        WithClock("HHmmss", 1_000_000, scale: 1000),
        WithClock("HHmmssfff", 1_000_000_000, scale: 1),
    ];

    private static DateTime? Compact(long year, long month, long day, double fraction) =>
        fraction == 0 && year is >= 1600 and <= 2200 ? DateText.DayOf(year, month, day) : null;

    private static NumericForm InOrder(DateOrder order, bool isShort, int latestYear)
    {
        var years = isShort ? 100 : 10_000;
        long Year(long digits) => isShort ? DateText.FullYear((int)digits, latestYear) : digits;
        return order switch
        {
            DateOrder.DayFirst => new("compact, day first", (n, rest) => Compact(Year(n % years), n / years % 100, n / years / 100, rest)),
            DateOrder.MonthFirst =>
                new("compact, month first", (n, rest) => Compact(Year(n % years), n / years / 100, n / years % 100, rest)),
            _ => new("compact, year first", (n, rest) => Compact(Year(n / 10_000), n / 100 % 100, n % 100, rest)),
        };
    }

    // The scale brings the clock's digits to HHmmssfff.
    private static NumericForm WithClock(string pattern, long clocks, long scale) => new($"yyyyMMdd{pattern}", (number, fraction) =>
    {
        var (day, clock) = (number / clocks, number % clocks * scale);
        var (hour, minute, millisecond) = (clock / 10_000_000, clock / 100_000 % 100, clock % 100_000);
        return hour < 24 && minute < 60 && millisecond < 60_000
            ? Compact(day / 10_000, day / 100 % 100, day % 100, 0)
                + TimeSpan.FromMilliseconds((((hour * 60) + minute) * 60_000) + millisecond + (fraction * scale))
            : null;
    });

    private static NumericForm? Epoch(long least, long most)
    {
        var (coarsest, finest) = (UnitOf(least), UnitOf(Math.Max(most, -least)));
        if (finest is null || coarsest is null || coarsest == finest)
        {
            return finest is null ? null : Counting(finest);
        }

        // An exchange may change its unit from one day to the next.
        return new NumericForm(
            "unix, in several units", (whole, rest) => UnitOf(whole) is { } unit ? Count(unit, whole, rest) : null, IsUtc: true);
    }

    private static DateFormat? UnitOf(long count)
    {
        foreach (var unit in DateFormat.Epochs)
        {
            if (count * unit.TicksPerUnit / TimeSpan.TicksPerSecond is >= LeastEpoch and <= MostEpoch)
            {
                return unit;
            }
        }

        return null;
    }

    private static NumericForm Counting(DateFormat unit) =>
        new(unit.Name, (whole, fraction) => Count(unit, whole, fraction), IsUtc: unit != DateFormat.Serial);

    private static DateTime? Count(DateFormat unit, long whole, double fraction)
    {
        if ((whole * unit.TicksPerUnit / TimeSpan.TicksPerDay / 365) is < -900 or > 900)
        {
            return null;
        }

        // A spreadsheet keeps time to the millisecond, and the digits of a serial beyond that are rounding.
        var grain = ReferenceEquals(unit, DateFormat.Serial) ? TimeSpan.TicksPerMillisecond : 1;
        var ticks = unit.TicksPerUnit < 1 ? whole / TimeSpan.NanosecondsPerTick : whole * (long)unit.TicksPerUnit;
        return new DateTime(unit.Origin.Ticks + ticks + ((long)Math.Round(fraction * unit.TicksPerUnit / grain) * grain));
    }
}
