using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Grains.Pruning;
using CalGrid.Numerics;
using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid prune</c>.</summary>
internal static class PruneCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var jobs = AgeFlag("--jobs", "Delete jobs that ended longer ago than this, such as 30d or 12h. Their fits stay.");
        var fits = AgeFlag("--fits", "Delete fits older than this, but never a current one.");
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
                var table = new Table("Deleted", ["jobs", "fits", "datasets"], [[pruned.Jobs, pruned.Fits, pruned.Datasets]]);
                return session.Show(pruned, () => [table]);
            });
    }

    private static Option<Age?> AgeFlag(string name, string help) => Flags.Parsed(name, "AGE", help, Age.Forms, Age.Find);
}
