using CalGrid.Grains.Storage;
using Orleans.Concurrency;

namespace CalGrid.Grains.Jobs;

/// <summary>Tells workers which jobs are running. It takes no part in leasing, so it is not on the path of a shard.</summary>
[Alias("queue")]
internal interface IQueueGrain : IGrainWithIntegerKey
{
    /// <summary>The ids of the running jobs, sorted. If they are still those <paramref name="known"/>, it first waits a while for a change.</summary>
    [Alias("watch"), ResponseTimeout("00:00:05")]
    Task<string[]> WatchAsync(string[] known, CancellationToken cancellation);

    /// <summary>A hint that the queue's records have changed. If it is lost, watchers learn of the change a moment later.</summary>
    [Alias("refresh"), OneWay]
    Task RefreshAsync();
}

/// <inheritdoc cref="IQueueGrain"/>
[GrainType("queue"), Reentrant]
internal sealed class QueueGrain(IRecordStore store) : Grain, IQueueGrain
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);

    private TaskCompletionSource _changed = new();
    private string[] _jobs = [];

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        await RefreshAsync();
        this.RegisterGrainTimer(RefreshAsync, LongestWait, LongestWait);
    }

    public async Task<string[]> WatchAsync(string[] known, CancellationToken cancellation)
    {
        if (_jobs.SequenceEqual(known))
        {
            await Task.WhenAny(_changed.Task, Task.Delay(LongestWait, cancellation));
        }

        return _jobs;
    }

    public async Task RefreshAsync()
    {
        string[] jobs = [.. (await store.ReadKeysAsync(Groups.Queue)).Order(StringComparer.Ordinal)];
        if (!jobs.SequenceEqual(_jobs))
        {
            _jobs = jobs;
            var waiters = _changed;
            _changed = new TaskCompletionSource();
            waiters.SetResult();
        }
    }
}

/// <summary>Finds the grid's one queue.</summary>
internal static class QueueGrainExtensions
{
    public static IQueueGrain GetQueue(this IGrainFactory grains) => grains.GetGrain<IQueueGrain>(0);
}
