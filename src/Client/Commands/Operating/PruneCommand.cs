using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Grains.Pruning;
using CalGrid.Numerics;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid prune</c>.</summary>
internal static class PruneCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var jobs = Age("--jobs", "Delete jobs that ended longer ago than this, such as 30d or 12h. Their fits stay.");
        var fits = Age("--fits", "Delete fits older than this, but never a current one.");
        var keep = Flags.Integer("--keep", "The newest fits of each instrument and model to keep whatever their age. Default: 1.");
        return Commands.Create(
            "prune",
            terminal,
            common,
            [jobs, fits, keep, .. common.ForResult],
            async session =>
            {
                var retention = new Retention { Jobs = session.Get(jobs), Fits = session.Get(fits), Keep = session.Get(keep) ?? 1 };
                var pruned = retention is { Jobs: null, Fits: null }
                    ? throw new InputException("Say what to delete: --jobs AGE, --fits AGE, or both.")
                    : await session.Grid.PruneAsync(retention, session.Cancellation);
                return session.Show(pruned, () =>
                    [Table.OfFacts("Deleted", ("jobs", pruned.Jobs), ("fits", pruned.Fits), ("datasets", pruned.Datasets))]);
            });
    }

    private static Option<TimeSpan?> Age(string name, string help) =>
        Flags.Parsed<TimeSpan>(name, "AGE", help, "an age such as 30d or 12h", text =>
        {
            var days = text is [.. var number, 'd' or 'h'] ? Text.ToNumber(number) / (text[^1] == 'h' ? 24 : 1) : null;
            return days >= 0 && days <= Retention.LongestAge.TotalDays ? TimeSpan.FromDays(days.Value) : null;
        });
}
