namespace CalGrid.Client.Files.Parsing;

/// <summary>The order of a date's three numbers.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// <summary>How the user says that dates are written: in an order, or as a count of some unit since an origin.</summary>
internal sealed record DateFormat(string Name, DateOrder? Order = null, DateTime Origin = default, double TicksPerUnit = 0)
{
    public const string Choices = "dmy|mdy|ymd|serial|unix|unix-ms|unix-us|unix-ns";

    /// <summary>Days as a spreadsheet counts them. The origin makes up for the 29 February 1900 that Excel believes in.</summary>
    public static DateFormat Serial { get; } = new("serial", null, new DateTime(1899, 12, 30), TimeSpan.TicksPerDay);

    /// <summary>Seconds since 1970, and each thousandth of them in turn.</summary>
    public static IReadOnlyList<DateFormat> Epochs { get; } =
    [
        new("unix", null, DateTime.UnixEpoch, TimeSpan.TicksPerSecond),
        new("unix-ms", null, DateTime.UnixEpoch, TimeSpan.TicksPerMillisecond),
        new("unix-us", null, DateTime.UnixEpoch, TimeSpan.TicksPerMicrosecond),
        new("unix-ns", null, DateTime.UnixEpoch, 1.0 / TimeSpan.NanosecondsPerTick),
    ];

    /// <summary>Reads one of <see cref="Choices"/>, or takes the order from a pattern such as dd/MM/yyyy or %m/%d/%y.</summary>
    public static DateFormat? Find(string text)
    {
        var lower = text.ToLowerInvariant();
        var letters = string.Concat(lower.Replace('b', 'm').Where(char.IsAsciiLetter).Distinct());
        return Epochs.Append(Serial).FirstOrDefault(format => format.Name == lower) ?? (lower, letters) switch
        {
            ("day-first", _) or (_, ['d', 'm', 'y', ..]) => new DateFormat("dmy", DateOrder.DayFirst),
            ("month-first", _) or (_, ['m', 'd', 'y', ..]) => new DateFormat("mdy", DateOrder.MonthFirst),
            ("iso", _) or (_, ['y', 'm', 'd', ..]) => new DateFormat("ymd", DateOrder.YearFirst),
            _ => null,
        };
    }
}
