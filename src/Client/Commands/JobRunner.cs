using CalGrid.Client.Grids;
using CalGrid.Client.Output;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Commands;

/// <summary>Takes a command's request to its result: submits it, shows progress, and says what to do after an interruption.</summary>
internal sealed class JobRunner(Session session)
{
    private const int MostMessagesShown = 20;

    private Terminal Terminal => session.Terminal;

    public async Task<int> RunAsync(Request request) => Show(await AnswerAsync(request));

    public async Task<int> ResumeAsync(string job)
    {
        CheckDetach();
        var before = await session.Grid.GetJobAsync(job, session.Cancellation);
        await session.Grid.ResumeAsync(job, session.Cancellation);
        Terminal.Say(before.HasResult
            ? $"Job {job} had ended."
            : $"Resuming job {job}: {before.ItemsDone} of {before.Items} items and {Text.Count(before.StepsDone, "further step")} are "
                + "done.");
        return Show(await FollowAsync(job));
    }

    /// <summary>The request's <see cref="Result"/>; or its <see cref="JobInfo"/>, if the job was left running or was stopped.</summary>
    public async Task<object> AnswerAsync(Request request)
    {
        CheckDetach();
        if (!session.NamesGrid && request.AnswerAlone(session.Cancellation) is { } answer)
        {
            return Announce(answer);
        }

        var submission = await session.Grid.SubmitAsync(request, session.Datasets, session.Cancellation);
        if (submission.Job is not { } job)
        {
            return Announce(submission.Answer!);
        }

        Terminal.Say($"Job {job} started.");
        return await FollowAsync(job);
    }

    public static int ExitCodeOf(object answer) =>
        answer is Result { Status: JobStatus.Completed } or JobInfo { Status: JobStatus.Running or JobStatus.Completed }
            ? ExitCode.Done
            : ExitCode.WorkFailed;

    public static IEnumerable<Numerics.Tables.Table> TablesOf(object answer) =>
        answer is Result result ? result.Describe() : [JobTables.Of((JobInfo)answer)];

    private int Show(object answer)
    {
        session.Show(answer, () => TablesOf(answer), answer is Result result ? result.Export : null);
        return ExitCodeOf(answer);
    }

    private void CheckDetach()
    {
        if (session.Detaches && (session.WantsCsv || session.WantsReport))
        {
            throw new InputException("--detach leaves no result for --out or --report to write. Give them to 'calgrid jobs resume' later.");
        }

        if (session.Detaches && !session.Grid.OutlivesProcess)
        {
            throw new InputException("--detach needs a grid that outlives this command: give --redis or --server.");
        }
    }

    private async Task<object> FollowAsync(string job)
    {
        var grid = session.Grid;
        if (session.Detaches)
        {
            return await grid.GetJobAsync(job, session.Cancellation);
        }

        try
        {
            var info = await new ProgressDisplay(Terminal, TimeProvider.System).ShowAsync(report =>
                grid.WaitAsync(job, report, session.Cancellation));
            if (info.HasResult)
            {
                return Announce(await grid.GetResultAsync(job, session.Cancellation));
            }

            Terminal.Say($"Job {job} was {Json.NameOf(info.Status)}. Continue it with: calgrid jobs resume {job}");
            return info;
        }
        catch (Exception error) when (error is not InputException)
        {
            Terminal.Say(grid.OutlivesProcess
                ? $"Job {job} goes on. Follow it with 'calgrid jobs resume {job}', or stop it with 'calgrid jobs cancel {job}'."
                : $"Finished shards are stored. Continue with: calgrid jobs resume {job}");
            throw;
        }
    }

    private Result Announce(Result result)
    {
        Announce(result.AllWarnings(), "warning", Terminal.Warn);
        Announce(
            result.Failures.Select(failure => $"{failure.Instrument} {failure.Model}: {failure.Reason}".TrimStart()),
            "failure",
            Terminal.Fail);
        return result;
    }

    private static void Announce(IEnumerable<string> messages, string noun, Action<string> say)
    {
        var all = messages.ToList();
        all.Take(MostMessagesShown).ToList().ForEach(say);
        if (all.Count > MostMessagesShown)
        {
            say($"and {Text.Count(all.Count - MostMessagesShown, $"more {noun}")}; --json lists all.");
        }
    }
}
