namespace CalGrid.Client.Files.Columns;

/// <summary>The offsets from UTC in a column of times. Models need the market's clock, so times stay as written if they can.</summary>
internal sealed class TimeOffsets
{
    // A market that is shut this long may change its clocks unnoticed.
    private static readonly TimeSpan Night = TimeSpan.FromHours(8);

    // The rows at which the offset, in minutes, changes.
    private readonly List<(int Row, int? Minutes)> _changes = [];
    private int? _current;

    public void Set(int row, int? minutes)
    {
        if (minutes != _current)
        {
            _changes.Add((row, _current = minutes));
        }
    }

    /// <summary>Moves the times to the zone that was asked for; else to one offset, if they would otherwise be out of step.</summary>
    public void Apply(DateTime[] times, DataTable table)
    {
        // Daily data is stamped with midnight, and must not slip to the day before.
        if (times.All(time => time.TimeOfDay == TimeSpan.Zero))
        {
            return;
        }

        var runs = _changes
            .Select((change, run) =>
                (Start: change.Row, End: run + 1 < _changes.Count ? _changes[run + 1].Row : times.Length, change.Minutes))
            .Where(run => run.Minutes is not null)
            .Select(run => (run.Start, run.End, Offset: TimeSpan.FromMinutes(run.Minutes!.Value)))
            .ToList();
        var zone = table.Options.TimeZone;
        if (zone is not null && runs.Count == 0)
        {
            table.Findings.Warn("its times state no offset from UTC, so --time-zone has no effect.");
        }

        if (zone is null && runs.Zip(runs.Skip(1)).Any(pair => IsOutOfStep(times[pair.First.End - 1], times[pair.Second.Start])))
        {
            var usual = runs.GroupBy(run => run.Offset).MaxBy(same => same.Sum(run => run.End - run.Start))!.Key;
            zone = TimeZoneInfo.CreateCustomTimeZone($"UTC{(usual < TimeSpan.Zero ? '-' : '+')}{usual:hh\\:mm}", usual, null, null);
            table.Findings.Note($"its offset from UTC changes within a day, so all times are moved to {zone.Id}. See --time-zone.");
        }

        if (zone is not null && runs.Count > 0)
        {
            table.Findings.Detect("timeZone", zone.Id);
            runs.ForEach(run => Move(times.AsSpan(run.Start..run.End), run.Offset, zone));
        }
    }

    private static bool IsOutOfStep(DateTime before, DateTime after) => (after - before).Duration() < Night;

    private static void Move(Span<DateTime> times, TimeSpan offset, TimeZoneInfo zone)
    {
        foreach (ref var time in times)
        {
            time = time == default ? time : time - offset + zone.GetUtcOffset(new DateTime(time.Ticks - offset.Ticks, DateTimeKind.Utc));
        }
    }
}
