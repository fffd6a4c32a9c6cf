using CalGrid.Grains.Storage;
using CalGrid.Numerics.Requests;

namespace CalGrid.Grains.Jobs;

/// <summary>
/// Takes the items of one running job through their rounds. Each change is stored before it counts, in a record whose
/// size does not depend on the job's, and items are loaded only as workers reach them. Calls must not overlap.
/// </summary>
/// <param name="outcomes">The items that had ended when the job was loaded.</param>
internal sealed class JobRun(
    string job,
    int items,
    Dictionary<int, ItemOutcome> outcomes,
    IRecordStore store,
    StepBoard board,
    int mostAttempts)
{
    // Planning a few items ahead gives the estimate of the work left something to go on.
    private const int ItemsOpenAhead = 8;

    private readonly Dictionary<int, OpenItem> _open = [];
    private int _itemsFailed = outcomes.Values.Count(outcome => outcome.HasFailures);
    private int _nextItem;
    private int _itemsOpened;
    private long _stepsDone;

    public bool HasEnded => outcomes.Count == items;

    /// <summary>The steps that no worker holds, counting one for each item not yet begun.</summary>
    public int StepsWaiting => board.Count - board.Leased + (items - outcomes.Count - _open.Count);

    public JobStatus FinalStatus => Result.StatusOf(outcomes.Values.Any(outcome => outcome.HasAnswer), _itemsFailed > 0);

    public JobProgress Progress(JobStatus status)
    {
        var known = board.Count + _open.Values.Count(item => item.ShardsLeft > 0);
        var stepsAnItem = (_stepsDone + known) / Math.Max(_itemsOpened, 1.0);
        var left = known + (long)(Math.Max(stepsAnItem, 1) * (items - outcomes.Count - _open.Count));
        return new JobProgress(status, outcomes.Count, _stepsDone, left, board.Leased, board.SecondsAStep * left);
    }

    public async Task<LeaseOffer> LeaseAsync(Worker worker, bool isIdle)
    {
        while (await NextStepAsync() is { } step)
        {
            if (board.Attempts(step) >= mostAttempts)
            {
                await GiveUpAsync(step);
                continue;
            }

            var alone = board.MustRunAlone(step);
            if (alone && !isIdle)
            {
                return new LeaseOffer(null, Alone: true);
            }

            // The attempt is stored first: a step that kills its silo may take this grain with it.
            board.Lease(step, worker);
            await SaveAttemptsAsync(step);
            return new LeaseOffer(step, alone) { Attempt = board.Attempts(step) };
        }

        return LeaseOffer.Nothing;
    }

    public async Task<bool> RenewAsync(Worker worker, Step step) => await IsPendingAsync(step) && board.Renew(step, worker);

    /// <summary>Whether a step still lacks its result.</summary>
    public async Task<bool> IsPendingAsync(Step step)
    {
        await OpenAsync(step.Item);
        return board.Contains(step);
    }

    /// <summary>Takes the report on a step that is pending.</summary>
    public Task ReportAsync(Worker worker, Step step, StepReport report) => report switch
    {
        StepReport.ShardDone done => FinishShardAsync(step, done.Partial),
        StepReport.RoundPlanned planned => BeginRoundAsync(step, planned.Shards),
        StepReport.ItemDone done => CloseAsync(step.Item, new ItemOutcome(done.HasAnswer, done.HasFailures, null), done.Result),
        _ => board.Return(step, worker, (report as StepReport.Threw)?.Reason) ? SaveAttemptsAsync(step) : Task.CompletedTask,
    };

    private async Task<Step?> NextStepAsync()
    {
        while (_nextItem < items && (_open.Count < ItemsOpenAhead || board.Peek() is null))
        {
            await OpenAsync(_nextItem++);
        }

        return board.Peek();
    }

    // Finds where an item stands from its records: in the first round that lacks its plan or one of its shards.
    private async Task OpenAsync(int item)
    {
        if (outcomes.ContainsKey(item) || _open.ContainsKey(item))
        {
            return;
        }

        var attempts = await store.ReadGroupAsync(Groups.Attempts(job, item));
        var finished = (await store.ReadKeysAsync(Groups.Partials(job, item))).ToHashSet();
        List<Step> pending = [];
        for (var round = 0; pending.Count == 0; round++)
        {
            var advance = Step.Advance(item, round);
            var plan = finished.Contains(advance.Key) ? await store.ReadAsync(Groups.Partials(job, item), advance.Key) : null;
            var shards = plan is null ? 0 : RecordFormat.Read<int>(plan);
            pending = plan is null ? [advance] : [.. ShardsOf(item, round, shards).Where(step => !finished.Contains(step.Key))];
            _open[item] = new OpenItem(round, shards, plan is null ? 0 : pending.Count);
        }

        pending.ForEach(step => board.Add(step, attempts.TryGetValue(step.Key, out var count) ? RecordFormat.Read<int>(count) : 0));
        _stepsDone += finished.Count;
        _itemsOpened++;
    }

    private async Task BeginRoundAsync(Step advance, int shards)
    {
        await FinishAsync(advance, RecordFormat.Write(shards));
        _open[advance.Item] = new OpenItem(advance.Round, shards, shards);
        foreach (var step in ShardsOf(advance.Item, advance.Round, shards))
        {
            board.Add(step, attempts: 0);
        }
    }

    private async Task FinishShardAsync(Step step, byte[] partial)
    {
        await FinishAsync(step, partial);
        var item = _open[step.Item];
        _open[step.Item] = item with { ShardsLeft = item.ShardsLeft - 1 };
        if (item.ShardsLeft == 1)
        {
            board.Add(Step.Advance(step.Item, step.Round + 1), attempts: 0);
        }
    }

    private async Task FinishAsync(Step step, byte[] record)
    {
        await store.WriteAsync(new RecordChange(Groups.Partials(job, step.Item), step.Key, record));
        board.Remove(step);
        _stepsDone++;
    }

    private Task GiveUpAsync(Step step)
    {
        var cause = board.LastError(step) ?? "the silo that ran it stopped answering";
        var fault = $"A step was given up after {mostAttempts} attempts; 'calgrid jobs resume {job}' tries again. The last time: {cause}";
        return CloseAsync(step.Item, new ItemOutcome(HasAnswer: false, HasFailures: true, fault), result: null);
    }

    private async Task CloseAsync(int item, ItemOutcome outcome, byte[]? result)
    {
        await store.WriteAsync(
            RecordChange.Put(Groups.Outcomes(job), Groups.Key(item), outcome),
            new RecordChange(Groups.Results(job), Groups.Key(item), result),
            RecordChange.DeleteGroup(Groups.Partials(job, item)),
            RecordChange.DeleteGroup(Groups.Attempts(job, item)));
        var (round, shards, _) = _open[item];
        foreach (var step in ShardsOf(item, round, shards).Append(Step.Advance(item, round)).Append(Step.Advance(item, round + 1)))
        {
            board.Remove(step);
        }

        _open.Remove(item);
        outcomes[item] = outcome;
        _itemsFailed += outcome.HasFailures ? 1 : 0;
        _stepsDone++;
    }

    private Task SaveAttemptsAsync(Step step) =>
        store.WriteAsync(RecordChange.Put(Groups.Attempts(job, step.Item), step.Key, board.Attempts(step)));

    private static IEnumerable<Step> ShardsOf(int item, int round, int shards) =>
        Enumerable.Range(0, shards).Select(shard => new Step(item, round, shard));

    private readonly record struct OpenItem(int Round, int Shards, int ShardsLeft);
}
