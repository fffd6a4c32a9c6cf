namespace CalGrid.Silo.Workers;

/// <summary>
/// Decides which job a silo asks next: the one with the fewest of its threads, then the one that has had the least of its time.
/// So a short job waits for one shard of a long batch at most. Thread-safe.
/// </summary>
internal sealed class JobShares(TimeProvider time)
{
    // A job with nothing to lease is asked again ever more rarely, so that idle silos do not crowd its grain.
    private static readonly TimeSpan ShortestRest = TimeSpan.FromMilliseconds(4);
    private static readonly TimeSpan LongestRest = TimeSpan.FromMilliseconds(250);

    private readonly Lock _lock = new();
    private Dictionary<string, Share> _shares = [];
    private TaskCompletionSource _changed = NewSignal();

    /// <summary>Takes the list of running jobs. A new job starts level with the one that has had least.</summary>
    public void SetJobs(IEnumerable<string> jobs) => Change(() =>
    {
        var least = _shares.Values.Select(share => share.Served).DefaultIfEmpty().Min();
        _shares = jobs.ToDictionary(job => job, job => _shares.GetValueOrDefault(job, new Share { Served = least }));
    });

    /// <summary>Waits until some job is worth asking, and gives the one whose turn it is.</summary>
    public async Task<string> NextAsync(CancellationToken cancellation)
    {
        while (true)
        {
            Task changed;
            TimeSpan rest;
            lock (_lock)
            {
                var now = time.GetUtcNow();
                var ready = _shares.Where(job => job.Value.RestsUntil <= now).OrderBy(job => (job.Value.Running, job.Value.Served));
                if (ready.Select(job => job.Key).FirstOrDefault() is { } next)
                {
                    return next;
                }

                changed = _changed.Task;
                rest = _shares.Count == 0 ? LongestRest : _shares.Values.Min(share => share.RestsUntil) - now;
            }

            await Task.WhenAny(changed, Task.Delay(rest + TimeSpan.FromMilliseconds(1), time, cancellation));
            cancellation.ThrowIfCancellationRequested();
        }
    }

    public void OnNothingToLease(string job) => Update(job, share =>
    {
        var rest = TimeSpan.FromTicks(Math.Clamp(2 * share.Rest.Ticks, ShortestRest.Ticks, LongestRest.Ticks));
        return share with { Rest = rest, RestsUntil = time.GetUtcNow() + rest };
    });

    public void OnStarted(string job) => Update(job, share => share with { Running = share.Running + 1, Rest = TimeSpan.Zero });

    public void OnComputed(string job, TimeSpan spent) =>
        Update(job, share => share with { Running = Math.Max(share.Running - 1, 0), Served = share.Served + spent });

    /// <summary>A report may have opened new steps, so the job is worth asking at once.</summary>
    public void OnReported(string job) => Update(job, share => share with { Rest = TimeSpan.Zero, RestsUntil = default });

    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void Update(string job, Func<Share, Share> update) => Change(() =>
    {
        if (_shares.TryGetValue(job, out var share))
        {
            _shares[job] = update(share);
        }
    });

    private void Change(Action change)
    {
        lock (_lock)
        {
            change();
            _changed.SetResult();
            _changed = NewSignal();
        }
    }

    private readonly record struct Share(int Running, TimeSpan Served, TimeSpan Rest, DateTimeOffset RestsUntil);
}
