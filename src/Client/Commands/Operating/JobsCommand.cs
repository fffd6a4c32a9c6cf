using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Client.Pages;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid jobs</c>.</summary>
internal static class JobsCommand
{
    public static Command Build(Terminal terminal) => new("jobs")
    {
        List(terminal),
        OnJob("show", "Show a job, with its result if it has ended.", terminal, common => common.ForResult, ShowAsync),
        OnJob("cancel", "Stop a job. Its finished shards are kept.", terminal, common => common.ForResult, CancelAsync),
        OnJob(
            "resume",
            "Continue a job, or wait for it, and answer as the command that began it.",
            terminal,
            common => common.ForJob,
            (session, job) => new JobRunner(session).ResumeAsync(job)),
    };

    private static Command List(Terminal terminal)
    {
        var common = new CommonOptions();
        return Commands.Create("list", "List the jobs, oldest first.", terminal, common, common.ForResult, async session =>
        {
            var jobs = await session.Grid.ListJobsAsync(session.Cancellation);
            if (jobs.Count == 0)
            {
                terminal.Say("The store has no jobs.");
            }

            return session.Show(new { jobs }, () => [JobTables.Of(jobs)], () => JobTables.Export(jobs));
        });
    }

    private static Command OnJob(
        string name,
        string help,
        Terminal terminal,
        Func<CommonOptions, IEnumerable<Option>> options,
        Func<Session, string, Task<int>> action)
    {
        var common = new CommonOptions();
        var job = new Argument<string>("JOB") { Description = "The job's id, from 'calgrid jobs list'." };
        return Commands.Create(name, help, terminal, common, [job, .. options(common)], session => action(session, session.Get(job)!));
    }

    private static async Task<int> ShowAsync(Session session, string job)
    {
        var info = await session.Grid.GetJobAsync(job, session.Cancellation);
        if (!info.HasResult)
        {
            return session.Show(info, () => [JobTables.Of(info)], () => JobTables.Export([info]));
        }

        var result = await session.Grid.GetResultAsync(job, session.Cancellation);
        return session.Show(
            info.WithResult(result),
            () => [JobTables.Of(info), .. result.Describe(), ReportPage.Failures(result)],
            result.Export,
            result);
    }

    private static async Task<int> CancelAsync(Session session, string job)
    {
        await session.Grid.CancelAsync(job, session.Cancellation);
        var info = await session.Grid.GetJobAsync(job, session.Cancellation);
        if (info.HasResult)
        {
            session.Terminal.Say($"Job {job} had already ended.");
        }

        return session.Show(info, () => [JobTables.Of(info)], () => JobTables.Export([info]));
    }
}
