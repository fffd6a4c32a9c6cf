namespace CalGrid.Numerics.Market;

/// <summary>Turns trading seconds into calendar times, through the sessions of weekdays. Not thread-safe.</summary>
internal sealed class SessionClock(TradingHours hours, DateTime start)
{
    private readonly long _session = (hours.Close - hours.Open).Ticks;
    private DateTime _day = start.Date;
    private long _sinceOpen = TimeSpan.FromSeconds(hours.SecondsSinceOpen(start)).Ticks;

    /// <summary>Moves on by at least 100 ns, the finest step of a time, so that no two trades share one.</summary>
    /// <exception cref="InputException">The calendar ends first.</exception>
    public DateTime Advance(double seconds)
    {
        // Two calendar days for each session are more than enough for the weekends.
        if (!(2 * seconds / hours.Seconds < (DateTime.MaxValue - _day).TotalDays - 7))
        {
            throw new InputException(
                $"A wait of {seconds:G3} seconds takes the trades past the end of the calendar. Simulate fewer steps.");
        }

        _sinceOpen += Math.Max(1, (long)Math.Round(seconds * TimeSpan.TicksPerSecond));
        for (; _sinceOpen >= _session; _sinceOpen -= _session)
        {
            do
            {
                _day = _day.AddDays(1);
            }
            while (!TradingHours.IsWeekday(_day));
        }

        return _day + hours.Open + TimeSpan.FromTicks(_sinceOpen);
    }
}
