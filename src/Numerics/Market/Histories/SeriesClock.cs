using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Market;

/// <summary>The time between observations, for models that run in years.</summary>
/// <param name="StepsPerYear">The number of usual steps in a year.</param>
/// <param name="Steps">The years from each observation to the next.</param>
internal sealed record SeriesClock(double StepsPerYear, double[] Steps)
{
    public const double TradingDays = 252;

    private const double DaysPerYear = 365.25;
    private const double SixDayWeeks = 313;

    // Between trading days, a weekend with a holiday or two is one step.
    private const double LongestWeekend = 5;

    // Months differ in length, and a holiday moves a weekly quote by a day.
    private const double Leeway = 0.2;

    // A gap of more usual gaps than this is missing data, and not a slow step.
    private const double GapsInAHole = 10;

    private static readonly double[] UsualRates = [52, 26, 12, 4, 2, 1];

    private enum Pace
    {
        Intraday,
        WorkingDays,
        Calendar,
    }

    public static SeriesClock Even(double stepsPerYear, int steps) => new(stepsPerYear, [.. Enumerable.Repeat(1 / stepsPerYear, steps)]);

    /// <summary>A step of about the usual length counts as exactly that, and one over missing dates counts as several.</summary>
    /// <param name="times">At least two, rising.</param>
    public static SeriesClock Of(ReadOnlySpan<DateTime> times)
    {
        var days = Gaps(times);
        var (rate, pace) = PaceOf(times, days);
        double StepOf(double gap)
        {
            var (steps, whole) = (gap * rate / DaysPerYear, Math.Round(gap * rate / DaysPerYear));
            var isOneStep = pace == Pace.Intraday || (pace == Pace.WorkingDays && gap <= LongestWeekend);
            return (isOneStep ? 1 : whole >= 1 && Math.Abs(steps - whole) <= Leeway ? whole : steps) / rate;
        }

        return new SeriesClock(rate, Array.ConvertAll(days, StepOf));
    }

    /// <summary>
    /// The steps in a year for a model whose steps are all alike; 252 without two times. It is the usual rate, unless the dates are
    /// so irregular that their count, without any long holes, is far from that.
    /// </summary>
    public static double StepsPerYearOf(ReadOnlySpan<DateTime> times)
    {
        if (times.Length < 2)
        {
            return TradingDays;
        }

        var days = Gaps(times);
        var ((usual, pace), longest) = (PaceOf(times, days), GapsInAHole * days.UpperMedian());
        var counted = pace == Pace.Intraday ? usual : DaysPerYear / days.Where(gap => gap <= longest).Average();
        return Math.Abs((counted / usual) - 1) < 0.11 ? usual : Math.Max(Math.Round(counted, 1), 0.1);
    }

    private static double[] Gaps(ReadOnlySpan<DateTime> times)
    {
        var days = new double[times.Length - 1];
        for (var step = 0; step < days.Length; step++)
        {
            days[step] = (times[step + 1] - times[step]).TotalDays;
        }

        return days;
    }

    private static (double Rate, Pace Pace) PaceOf(ReadOnlySpan<DateTime> times, double[] days)
    {
        var usual = days.UpperMedian()!.Value;
        bool IsNear(double rate) => Math.Abs((rate * usual / DaysPerYear) - 1) < 0.1;
        return usual switch
        {
            < 1 - Leeway => (Math.Clamp(Math.Round(days.Length * DaysPerYear / days.Sum(), 1), 0.1, 1e8), Pace.Intraday),
            < 1 + Leeway => ClosedDaysAWeek(times) switch
            {
                0 => (365, Pace.Calendar),
                1 => (SixDayWeeks, Pace.WorkingDays),
                _ => (TradingDays, Pace.WorkingDays),
            },
            _ => (UsualRates.FirstOrDefault(IsNear, Math.Max(DaysPerYear / usual, 0.1)), Pace.Calendar),
        };
    }

    // Some markets rest on Friday and Saturday, or for one day. Under two weeks of dates show only whether the weekend is the usual one.
    private static int ClosedDaysAWeek(ReadOnlySpan<DateTime> times)
    {
        var (counts, total) = (new int[7], times.Length);
        foreach (var time in times)
        {
            counts[(int)time.DayOfWeek]++;
        }

        bool IsClosed(DayOfWeek day) => 10 * counts[(int)day] < total;
        return total >= 14 ? Enum.GetValues<DayOfWeek>().Count(IsClosed)
            : IsClosed(DayOfWeek.Saturday) && IsClosed(DayOfWeek.Sunday) ? 2
            : 0;
    }
}
