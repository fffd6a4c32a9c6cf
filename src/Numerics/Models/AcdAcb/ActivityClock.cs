namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>
/// A clock that runs faster at busy times of day. It agrees with trading time at every open, and the model's durations are read on it.
/// </summary>
/// <param name="Speeds">Its speed in each equal part of the session. They average 1; a single one is no adjustment.</param>
internal sealed record ActivityClock(double[] Speeds, double SessionSeconds)
{
    private const double PartSeconds = 1800;

    // Each part is given this many events beforehand, so that a short sample bends the clock little and never stops it.
    private const double PriorEvents = 2;

    private double PartLength => SessionSeconds / Speeds.Length;

    public static ActivityClock Even(double sessionSeconds) => new([1], sessionSeconds);

    /// <summary>Speeds in proportion to the events of each half hour.</summary>
    public static ActivityClock Estimate(IEnumerable<double> eventTimes, double sessionSeconds)
    {
        var clock = new ActivityClock(new double[Math.Max(1, (int)Math.Round(sessionSeconds / PartSeconds))], sessionSeconds);
        var counts = Array.ConvertAll(clock.Speeds, _ => PriorEvents);
        foreach (var time in eventTimes)
        {
            counts[clock.PartOf(time)]++;
        }

        var mean = counts.Average();
        return clock with { Speeds = Array.ConvertAll(counts, count => count / mean) };
    }

    public double SpeedAt(double tradingTime) => Speeds[PartOf(tradingTime)];

    /// <summary>The clock's reading at a trading time. Both count seconds from an open.</summary>
    public double Read(double tradingTime)
    {
        var part = PartOf(tradingTime);
        var lead = (Speeds.Take(part).Sum() - part) * PartLength;
        return tradingTime + lead + ((Speeds[part] - 1) * ((tradingTime % SessionSeconds) - (part * PartLength)));
    }

    /// <summary>The inverse of <see cref="Read"/>.</summary>
    public double TradingTimeOf(double reading)
    {
        var remaining = reading % SessionSeconds;
        var open = reading - remaining;
        var part = 0;
        for (; part < Speeds.Length - 1 && remaining > Speeds[part] * PartLength; part++)
        {
            remaining -= Speeds[part] * PartLength;
        }

        return open + (part * PartLength) + (remaining / Speeds[part]);
    }

    private int PartOf(double tradingTime) => Math.Min((int)(tradingTime % SessionSeconds / PartLength), Speeds.Length - 1);
}
