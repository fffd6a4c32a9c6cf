using System.Globalization;
using System.Text.Json.Nodes;
using CalGrid.Grains.Storage;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;

namespace CalGrid.Grains.Jobs;

/// <summary>Reads jobs straight from a store: reading needs no grain, and so no silo.</summary>
internal sealed class JobRecords(IRecordStore store, RequestFormat format)
{
    private const int ReadsAtOnce = 32;

    /// <summary>Every job, oldest first.</summary>
    public async Task<IReadOnlyList<(string Job, JobState State)>> ListAsync() =>
    [
        .. (await store.ReadGroupAsync(Groups.Jobs))
            .Select(record => (Job: record.Key, State: RecordFormat.Read<JobState>(record.Value)))
            .OrderBy(job => job.State.Created),
    ];

    /// <exception cref="InputException">There is no such job.</exception>
    public async Task<JobState> ReadStateAsync(string job) =>
        await store.FindAsync<JobState>(Groups.Jobs, job)
        ?? throw Spelling.Unknown("job", job, (await store.ReadKeysAsync(Groups.Jobs)).OrderDescending()).AsNotFound();

    public async Task<Request> ReadRequestAsync(string job) =>
        format.Read(await store.FindAsync<JsonObject>(Groups.Requests, job) ?? throw new InputException($"Unknown job '{job}'."));

    /// <summary>How each finished item ended, by item number.</summary>
    public async Task<Dictionary<int, ItemOutcome>> ReadOutcomesAsync(string job) =>
        (await store.ReadGroupAsync(Groups.Outcomes(job))).ToDictionary(
            record => int.Parse(record.Key, CultureInfo.InvariantCulture),
            record => RecordFormat.Read<ItemOutcome>(record.Value));

    /// <summary>The finished items of a job that no silo is running, and the finished steps of the items that were under way.</summary>
    public async Task<(int Items, long Steps)> CountStoredAsync(string job, int items)
    {
        var finished = (await store.ReadKeysAsync(Groups.Outcomes(job))).ToHashSet();
        var steps = 0L;

        // Items are begun in order, so the count can stop at the first that has no record.
        foreach (var item in Enumerable.Range(0, items).Where(item => !finished.Contains(Groups.Key(item))))
        {
            var stored = (await store.ReadKeysAsync(Groups.Partials(job, item))).Length;
            if (stored == 0 && (await store.ReadKeysAsync(Groups.Attempts(job, item))).Length == 0)
            {
                break;
            }

            steps += stored;
        }

        return (finished.Count, steps);
    }

    /// <summary>Aggregates the items of a job that has ended.</summary>
    public async Task<Result> ReadResultAsync(string job)
    {
        var request = await ReadRequestAsync(job);
        var outcomes = await ReadOutcomesAsync(job);
        async Task<ItemResult> ReadItemAsync((int Index, WorkItem Item) item) => outcomes[item.Index].Fault is { } fault
            ? item.Item.Fail(fault)
            : await store.FindAsync<ItemResult>(Groups.Results(job), Groups.Key(item.Index))
                ?? throw new InputException($"The job '{job}' has just been pruned.");

        var results = new List<ItemResult>();
        foreach (var batch in request.Split().Index().Chunk(ReadsAtOnce))
        {
            results.AddRange(await Task.WhenAll(batch.Select(ReadItemAsync)));
        }

        return Result.Of(request, results, job);
    }
}
