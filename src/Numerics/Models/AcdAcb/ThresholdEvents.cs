using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>The times at which the log price has moved by the jump since the last such time, and the direction of each move.</summary>
/// <param name="Durations">Seconds on <paramref name="Clock"/>; all positive.</param>
/// <param name="Marks">1 for a rise and 0 for a fall.</param>
/// <param name="Age">Seconds on that clock from the last event to the last trade.</param>
/// <param name="LogJacobian">What turns a log-likelihood of these durations into one of trading seconds.</param>
/// <param name="VarianceShare">The squared jumps over the squared moves that they stand for, which overshoot them.</param>
internal sealed record ThresholdEvents(
    double[] Durations,
    double[] Marks,
    double Age,
    ActivityClock Clock,
    double LogJacobian,
    double VarianceShare)
{
    // A move of exactly one jump must count, however its prices were rounded when they were written.
    private const double Reach = 1 - 1e-6;

    public static ThresholdEvents Of(TradeSample sample, SettingValues settings) =>
        Of(sample, settings.Get(AcdAcbSettings.Jump), settings.Get(AcdAcbSettings.Overnight), settings.Get(AcdAcbSettings.TimeOfDay));

    public static ThresholdEvents Of(TradeSample sample, double jump, OvernightMove overnight, bool adjustsForTimeOfDay)
    {
        var events = Find(sample, jump, overnight).ToList();
        var clock = adjustsForTimeOfDay
            ? ActivityClock.Estimate(events.Select(found => found.Time), sample.Hours.Seconds)
            : ActivityClock.Even(sample.Hours.Seconds);
        List<double> readings = [clock.Read(sample.TradingTime(sample.Trades[0])), .. events.Select(found => clock.Read(found.Time))];
        return new ThresholdEvents(
            [.. readings.Zip(readings.Skip(1), (from, to) => to - from)],
            [.. events.Select(found => found.Move > 0 ? 1.0 : 0)],
            clock.Read(sample.TradingTime(sample.Trades[^1])) - readings[^1],
            clock,
            events.Sum(found => Math.Log(clock.SpeedAt(found.Time))),
            events.Count * jump * jump / events.Sum(found => found.Move * found.Move));
    }

    /// <summary>Each event restarts from its own price, so an overshoot is one event and no duration is zero.</summary>
    private static IEnumerable<(double Time, double Move)> Find(TradeSample sample, double jump, OvernightMove overnight)
    {
        // Closer than any timestamps: a close and the next open, which are one instant of trading time.
        const double SameInstant = 5e-8;
        var (level, lastTime) = (sample.Trades[0].LogPrice, sample.TradingTime(sample.Trades[0]));
        foreach (var (before, trade) in sample.Trades.Zip(sample.Trades.Skip(1)))
        {
            if (trade.Day != before.Day && overnight == OvernightMove.Drop)
            {
                level += trade.LogPrice - before.LogPrice;
            }

            var time = sample.TradingTime(trade);
            if (Math.Abs(trade.LogPrice - level) >= Reach * jump && time - lastTime > SameInstant)
            {
                yield return (time, trade.LogPrice - level);
                (level, lastTime) = (trade.LogPrice, time);
            }
        }
    }
}
