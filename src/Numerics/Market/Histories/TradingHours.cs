using System.Globalization;

namespace CalGrid.Numerics.Market;

/// <summary>The daily session, with both ends included. Trading time runs only inside it.</summary>
internal sealed record TradingHours
{
    // This share of the trades may lie before the open, and as many after the close, without widening the session.
    private const double StrayShare = 0.01;
    private static readonly TimeSpan Grain = TimeSpan.FromMinutes(30);

    /// <exception cref="InputException">The close is not after the open.</exception>
    public TradingHours(TimeSpan open, TimeSpan close) => (Open, Close) = open < close
        ? (open, close)
        : throw new InputException($"The session must close after it opens, but runs from {Format(open)} to {Format(close)}.");

    public static TradingHours NewYork { get; } = new(new TimeSpan(9, 30, 0), new TimeSpan(16, 0, 0));

    public TimeSpan Open { get; }

    public TimeSpan Close { get; }

    public double Seconds => (Close - Open).TotalSeconds;

    /// <summary>The whole half hours that hold all but the stray trades. There must be a trade.</summary>
    public static TradingHours Infer(IEnumerable<DateTime> times)
    {
        var ofDay = times.Select(time => time.TimeOfDay).Order().ToArray();
        var strays = (int)(StrayShare * ofDay.Length);
        var open = Math.Floor(ofDay[strays] / Grain);
        return new TradingHours(open * Grain, Math.Max(open + 1, Math.Ceiling(ofDay[^(strays + 1)] / Grain)) * Grain);
    }

    /// <summary>Reads 09:30 or 09:30:15, up to 24:00; null for other text.</summary>
    public static TimeSpan? Parse(string text) => text is "24:00" or "24:00:00"
        ? TimeSpan.FromDays(1)
        : TimeOnly.TryParseExact(text, ["H:mm", "H:mm:ss"], CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? time.ToTimeSpan()
            : null;

    public static string Format(TimeSpan time) =>
        $"{(int)time.TotalHours:00}:{time.Minutes:00}{(time.Seconds == 0 ? "" : $":{time.Seconds:00}")}";

    public static bool IsWeekday(DateTime day) => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday);

    public bool Contains(DateTime time) => time.TimeOfDay >= Open && time.TimeOfDay <= Close;

    public double SecondsSinceOpen(DateTime time) => Math.Clamp((time.TimeOfDay - Open).TotalSeconds, 0, Seconds);

    public override string ToString() => $"{Format(Open)} to {Format(Close)}";
}
