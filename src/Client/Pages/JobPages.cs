using CalGrid.Client.Api;
using CalGrid.Client.Grids;
using CalGrid.Client.Output;
using CalGrid.Grains.Jobs;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;
using Microsoft.AspNetCore.Http;

namespace CalGrid.Client.Pages;

/// <summary>The overview of jobs and silos, and the page of one job.</summary>
internal sealed class JobPages(Service service)
{
    private const int MostJobsShown = 30;

    public async Task<Page> OverviewAsync(HttpContext http)
    {
        var jobs = await service.Grid.ListJobsAsync(http.RequestAborted);
        var silos = await service.Grid.ListSilosAsync(http.RequestAborted);
        var shown = jobs.Reverse().OrderBy(job => job.Status != JobStatus.Running).Take(MostJobsShown);
        var list = jobs.Count == 0
            ? Html.Of($"""<p>There are no jobs yet. {Links.To("/calibrate", "Calibrate a file")} to start one.</p>""")
            : Sections.Of(JobTable($"Jobs: {jobs.Count(job => job.Status == JobStatus.Running)} running, {jobs.Count} in all", shown));
        return new Page("Overview", Html.Of($"""
            <h1>Overview</h1>
            <div id="live" data-live>{list}{Sections.Of(SiloTable(silos))}</div>
            """));
    }

    public async Task<Page> JobAsync(HttpContext http)
    {
        var job = await service.GetJobAsync(Route.Value(http, "id"), http.RequestAborted);
        var result = job.HasResult ? await service.Grid.GetResultAsync(job.Job, http.RequestAborted) : null;
        var report = result is null
            ? Html.Empty
            : await service.OffloadAsync(() =>
                Html.Of($"{FitLinks(result)}{ReportPage.SectionsOf(result, service.Fits).Select(Sections.Of)}"));
        var live = job.Status == JobStatus.Running ? Html.Of($"data-live") : Html.Empty;
        return new Page($"Job {job.Job}", Html.Of($"""
            <h1>Job {job.Job}</h1>
            <div id="live" {live}>{Sections.Of(JobTable("Status", [job]))}{report}</div>
            """));
    }

    private static Html FitLinks(Result result)
    {
        var links = (result as CalibrateResult)?.Fits.Take(MostJobsShown).Select(fit =>
            Links.To(Links.OfFit("/fit", fit.Instrument, fit.Model, fit.Version), $"{fit.Instrument} {fit.Model} v{fit.Version}"));
        return links?.Any() == true ? Html.Of($"<p>Stored fits: {links.Select(link => Html.Of($"{link} &ensp;"))}</p>") : Html.Empty;
    }

    private static Table JobTable(string title, IEnumerable<JobInfo> jobs) => new(
        title,
        ["job", "work", "status", "progress", "started (UTC)", ""],
        jobs.Select(job => new object[]
        {
            Links.To(Links.Job(job.Job), job.Job), $"{job.Command} {job.Summary}", Links.Badge(Json.NameOf(job.Status)), Progress(job),
            Cells.ToSecond(job.Created), Action(job),
        }));

    private static Html Progress(JobInfo job) => job switch
    {
        { Status: JobStatus.Running } =>
            Html.Of($"""<progress aria-label="Progress" value="{job.Fraction:F3}"></progress>{job.Fraction * 100:F0}%{TimeLeft(job)}"""),
        { HasResult: true, Ended: { } ended } =>
            Html.Of($"{Text.Count(job.Items, "item")} in {ProgressDisplay.Describe(ended - job.Created)}"),
        _ => Html.Of($"{job.ItemsDone} of {job.Items} items"),
    };

    private static string TimeLeft(JobInfo job) =>
        job.SecondsLeft is { } left ? $", {ProgressDisplay.Describe(TimeSpan.FromSeconds(left))} left" : "";

    private static Html Action(JobInfo job) =>
        job.HasResult ? Html.Empty
        : job.Status == JobStatus.Running ? Links.Button($"{Links.Job(job.Job)}/cancel", "Cancel", job.Job)
        : Links.Button($"{Links.Job(job.Job)}/resume", "Resume", job.Job);

    private static Table SiloTable(IEnumerable<SiloLoad> silos) => new(
        "Silos",
        ["silo", "version", "threads at work", "steps run", "memory, MB"],
        silos.Select(silo => new object[]
        {
            silo.Silo, silo.Version,
            Html.Of($"""<progress aria-label="Load" value="{silo.Busy}" max="{silo.Threads}"></progress>{silo.Busy} of {silo.Threads}"""),
            silo.Steps, silo.MemoryBytes / 1_000_000,
        }));
}
