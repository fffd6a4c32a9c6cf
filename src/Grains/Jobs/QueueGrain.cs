using CalGrid.Grains.Storage;
using Orleans.Concurrency;

namespace CalGrid.Grains.Jobs;

/// <summary>Tells workers which jobs are running. It takes no part in leasing, so it is not on the path of a shard.</summary>
[Alias("queue")]
internal interface IQueueGrain : IGrainWithIntegerKey
{
    /// <summary>
    /// The ids of the running jobs, sorted. If they are still those <paramref name="known"/>, it first waits a while for a change.
    /// </summary>
    [Alias("watch"), ResponseTimeout("00:00:05")]
    Task<string[]> WatchAsync(string[] known, SiloLoad load, CancellationToken cancellation);

    /// <summary>The silos that have watched the queue lately, with the load that each last gave.</summary>
    [Alias("silos")]
    Task<SiloLoad[]> GetSilosAsync();

    /// <summary>A hint that the queue's records have changed. If it is lost, watchers learn of the change a moment later.</summary>
    [Alias("refresh"), OneWay]
    Task RefreshAsync();
}

/// <summary>A silo and how busy it is.</summary>
/// <param name="Silo">Its address and port.</param>
/// <param name="Busy">The compute threads at work.</param>
/// <param name="Steps">The steps that it has run since it started.</param>
[GenerateSerializer, Immutable, Alias("silo-load")]
internal sealed record SiloLoad(string Silo, string Version, int Threads, int Busy, long Steps, long MemoryBytes);

/// <inheritdoc cref="IQueueGrain"/>
[GrainType("queue"), Reentrant]
internal sealed class QueueGrain(IRecordStore store, TimeProvider time) : Grain, IQueueGrain
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);

    private readonly SortedDictionary<string, (SiloLoad Load, DateTimeOffset Heard)> _silos = new(StringComparer.Ordinal);
    private TaskCompletionSource _changed = new();
    private string[] _jobs = [];

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        await RefreshAsync();
        this.RegisterGrainTimer(RefreshAsync, LongestWait, LongestWait);
    }

    public async Task<string[]> WatchAsync(string[] known, SiloLoad load, CancellationToken cancellation)
    {
        _silos[load.Silo] = (load, time.GetUtcNow());
        if (_jobs.SequenceEqual(known))
        {
            await Task.WhenAny(_changed.Task, Task.Delay(LongestWait, cancellation));
        }

        return _jobs;
    }

    public Task<SiloLoad[]> GetSilosAsync() => Task.FromResult<SiloLoad[]>([.. _silos.Values.Select(silo => silo.Load)]);

    public async Task RefreshAsync()
    {
        foreach (var silent in _silos.Where(silo => time.GetUtcNow() - silo.Value.Heard > 3 * LongestWait).ToList())
        {
            _silos.Remove(silent.Key);
        }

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
