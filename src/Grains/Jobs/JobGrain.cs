using CalGrid.Grains.Storage;
using CalGrid.Grains.Telemetry;
using CalGrid.Numerics.Requests;
using Microsoft.Extensions.Logging;
using Orleans.Runtime;

namespace CalGrid.Grains.Jobs;

/// <inheritdoc cref="IJobGrain"/>
[GrainType("job")]
internal sealed partial class JobGrain(
    [PersistentState(Groups.Jobs)] IPersistentState<JobState> state,
    IRecordStore store,
    JobRecords records,
    GridOptions options,
    GridInstruments instruments,
    TimeProvider time,
    ILogger<JobGrain> logger) : DurableGrain, IJobGrain
{
    private const int ItemsDeletedAtOnce = 500;

    private JobRun? _run;

    private string Id => this.GetPrimaryKeyString();

    private bool IsRunning => state.RecordExists && state.State.Status == JobStatus.Running;

    public async Task SubmitAsync(JobSubmission submission)
    {
        if (state.RecordExists)
        {
            return;
        }

        using var span = GridTraces.Start("job", submission.TraceParent, Id);
        var header = new JobState(
            submission.Command,
            submission.Summary,
            submission.Items,
            JobStatus.Running,
            time.GetUtcNow().UtcDateTime,
            null)
        {
            TraceParent = span?.Id ?? submission.TraceParent,
            Fingerprint = submission.Fingerprint,
        };
        await store.WriteAsync(new RecordChange(Groups.Requests, Id, submission.Request));
        await EnqueueAsync(header);
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        instruments.OnQueueChanged(Id, stepsWaiting: 0);
        return Task.CompletedTask;
    }

    public async Task<JobProgress?> GetProgressAsync() => state.RecordExists ? (await LoadAsync()).Progress(state.State.Status) : null;

    public Task CancelAsync() =>
        state.RecordExists && state.State.Status is JobStatus.Running or JobStatus.Interrupted
            ? EndAsync(JobStatus.Cancelled)
            : Task.CompletedTask;

    public async Task ResumeAsync()
    {
        if (!state.RecordExists || IsRunning)
        {
            return;
        }

        var outcomes = await records.ReadOutcomesAsync(Id);
        var unfinished = Enumerable
            .Range(0, state.State.Items)
            .Where(item => outcomes.GetValueOrDefault(item) is not { Fault: null })
            .ToList();
        if (unfinished.Count > 0 || state.State.Status is JobStatus.Interrupted or JobStatus.Cancelled)
        {
            await EnqueueAsync(state.State with { Status = JobStatus.Running, Ended = null }, unfinished);
        }
    }

    public async Task<bool> DeleteAsync()
    {
        if (IsRunning || !state.RecordExists)
        {
            return !IsRunning;
        }

        await WriteForEachAsync(Enumerable.Range(0, state.State.Items), item =>
            [RecordChange.DeleteGroup(Groups.Partials(Id, item)), RecordChange.DeleteGroup(Groups.Attempts(Id, item))]);
        await store.WriteAsync(
            RecordChange.DeleteGroup(Groups.Results(Id)),
            RecordChange.DeleteGroup(Groups.Outcomes(Id)),
            RecordChange.Delete(Groups.Requests, Id),
            RecordChange.Delete(Groups.Jobs, Id));
        Reload();
        return true;
    }

    public async Task<LeaseOffer> LeaseAsync(Worker worker, bool isIdle)
    {
        if (!IsRunning)
        {
            // A crash can leave an ended job in the queue; the first worker to ask clears it.
            await DequeueAsync();
            return LeaseOffer.Nothing;
        }

        if (!worker.IsOfThisRelease)
        {
            return LeaseOffer.Nothing;
        }

        var run = await LoadAsync();
        var offer = await run.LeaseAsync(worker, isIdle);
        await EndIfDoneAsync(run);
        return offer with { TraceParent = state.State.TraceParent };
    }

    public async Task<Step[]> RenewAsync(Worker worker, Step[] steps)
    {
        var revoked = new List<Step>();
        foreach (var step in steps)
        {
            if (!IsRunning || !worker.IsOfThisRelease || !await (await LoadAsync()).RenewAsync(worker, step))
            {
                revoked.Add(step);
            }
        }

        return [.. revoked];
    }

    public async Task ReportAsync(Worker worker, Step step, StepReport report)
    {
        if (!IsRunning || !worker.IsOfThisRelease || await LoadAsync() is var run && !await run.IsPendingAsync(step))
        {
            return;
        }

        await run.ReportAsync(worker, step, report);
        await EndIfDoneAsync(run);
        if (report is StepReport.PartialMissing)
        {
            _run = null;
        }
    }

    private async Task<JobRun> LoadAsync()
    {
        if (_run is null)
        {
            var outcomes = await records.ReadOutcomesAsync(Id);
            _run = new JobRun(Id, state.State.Items, outcomes, store, new StepBoard(options, time), options.MaxAttempts);
            LogLoaded(Id, outcomes.Count, state.State.Items);
        }

        return _run;
    }

    private Task EndIfDoneAsync(JobRun run)
    {
        instruments.OnQueueChanged(Id, run.StepsWaiting);
        return run.HasEnded ? EndAsync(run.FinalStatus) : Task.CompletedTask;
    }

    // A job joins the queue before it is marked running and leaves after it is marked ended, so no crash strands a running job.
    private async Task EnqueueAsync(JobState running, params List<int> itemsToRetry)
    {
        await store.WriteAsync(RecordChange.Put(Groups.Queue, Id, running.Created));
        await SaveAsync(running);
        await WriteForEachAsync(itemsToRetry, item =>
            [RecordChange.Delete(Groups.Outcomes(Id), Groups.Key(item)), RecordChange.DeleteGroup(Groups.Attempts(Id, item))]);
        _run = null;
        await GrainFactory.GetQueue().RefreshAsync();
    }

    private async Task EndAsync(JobStatus status)
    {
        await SaveAsync(state.State with { Status = status, Ended = time.GetUtcNow().UtcDateTime });
        instruments.OnQueueChanged(Id, stepsWaiting: 0);
        instruments.OnJobEnded(status, state.State.Ended!.Value - state.State.Created);
        await DequeueAsync();
    }

    private async Task DequeueAsync()
    {
        await store.WriteAsync(RecordChange.Delete(Groups.Queue, Id));
        await GrainFactory.GetQueue().RefreshAsync();
    }

    private async Task SaveAsync(JobState changed)
    {
        state.State = changed;
        await state.WriteStateAsync();
        LogStatus(Id, changed.Status, changed.Command, changed.Summary);
    }

    private async Task WriteForEachAsync(IEnumerable<int> items, Func<int, RecordChange[]> changes)
    {
        foreach (var batch in items.Chunk(ItemsDeletedAtOnce))
        {
            await store.WriteAsync([.. batch.SelectMany(changes)]);
        }
    }

    [LoggerMessage(Level = LogLevel.Debug, Message = "Job {Job} is loaded on this silo, with {Done} of {Items} items done")]
    private partial void LogLoaded(string job, int done, int items);

    [LoggerMessage(Level = LogLevel.Information, Message = "Job {Job} is {Status}: {Command} {Summary}")]
    private partial void LogStatus(string job, JobStatus status, string command, string summary);
}
