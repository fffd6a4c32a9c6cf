using CalGrid.Client.Grids;
using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Output;

/// <summary>Shows jobs.</summary>
internal static class JobTables
{
    public static Table Of(IEnumerable<JobInfo> jobs) =>
        new(
            "Jobs",
            ["job", "status", "items done", "started (UTC)", "took", "work"],
            jobs.Select(job =>
                new object?[] { job.Job, job.Status, $"{job.ItemsDone}/{job.Items}", Cells.ToSecond(job.Created), Took(job), Work(job) }));

    public static Table Of(JobInfo job) => Table.OfFacts(
        $"Job {job.Job}",
        ("status", job.Status),
        ("work", Work(job)),
        ("items done", $"{job.ItemsDone} of {job.Items}"),
        ("steps done", job.HasResult ? null : job.StepsDone),
        ("steps left", job.StepsLeft > 0 ? $"about {job.StepsLeft}" : null),
        ("started (UTC)", Cells.ToSecond(job.Created)),
        ("took", Took(job)));

    public static Table Export(IEnumerable<JobInfo> jobs) => new(
        "Jobs",
        ["job", "status", "command", "summary", "items", "itemsDone", "created", "ended"],
        jobs.Select(job =>
            new object?[] { job.Job, job.Status, job.Command, job.Summary, job.Items, job.ItemsDone, job.Created, job.Ended }));

    private static string Work(JobInfo job) => $"{job.Command} {job.Summary}";

    private static string? Took(JobInfo job) => job.Ended is { } ended ? ProgressDisplay.Describe(ended - job.Created) : null;
}
