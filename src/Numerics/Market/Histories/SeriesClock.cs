namespace CalGrid.Numerics.Market;

/// <summary>The time between observations, for models that run in years.</summary>
/// <param name="StepsPerYear">The number of usual steps in a year.</param>
/// <param name="Steps">The years from each observation to the next.</param>
internal sealed record SeriesClock(double StepsPerYear, double[] Steps)
{
    public const double TradingDays = 252;

    private const double DaysPerYear = 365.25;

    // Between trading days, a weekend with a holiday or two is one step.
    private const double LongestWeekend = 5;

    // Months differ in length, and a holiday moves a weekly quote by a day.
    private const double Leeway = 0.2;

    private static readonly double[] UsualRates = [52, 26, 12, 4, 2, 1];

    public static SeriesClock Even(double stepsPerYear, int steps) => new(stepsPerYear, [.. Enumerable.Repeat(1 / stepsPerYear, steps)]);

    /// <summary>A step of about the usual length counts as exactly that, and one over missing dates counts as several.</summary>
    /// <param name="times">At least two, rising.</param>
    public static SeriesClock Of(ReadOnlySpan<DateTime> times)
    {
        var all = times.ToArray();
        double[] days = [.. all.Zip(all[1..], (from, to) => (to - from).TotalDays)];
        var usual = days.Order().ElementAt(days.Length / 2);
        if (usual < 1 - Leeway)
        {
            return Even(Math.Clamp(Math.Round(days.Length * DaysPerYear / days.Sum(), 1), 0.1, 1e8), days.Length);
        }

        var isDaily = usual < 1 + Leeway;
        var skipsWeekends = isDaily && 10 * all.Count(time => time.DayOfWeek is DayOfWeek.Saturday) < all.Length
            && 10 * all.Count(time => time.DayOfWeek is DayOfWeek.Sunday) < all.Length;
        var rate = skipsWeekends ? TradingDays
            : isDaily ? 365
            : UsualRates.FirstOrDefault(known => Math.Abs((known * usual / DaysPerYear) - 1) < 0.1, Math.Max(DaysPerYear / usual, 0.1));
        double StepOf(double gap)
        {
            var (steps, whole) = (gap * rate / DaysPerYear, Math.Round(gap * rate / DaysPerYear));
            return (skipsWeekends && gap <= LongestWeekend ? 1 : whole >= 1 && Math.Abs(steps - whole) <= Leeway ? whole : steps) / rate;
        }

        return new SeriesClock(rate, Array.ConvertAll(days, StepOf));
    }
}
