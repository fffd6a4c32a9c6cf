using CalGrid.Grains.Jobs;

namespace CalGrid.Silo.Workers;

/// <summary>A step that this silo is working on, and the means to make it drop the step.</summary>
internal sealed class HeldLease(string job, Step step, CancellationToken stopping)
{
    public string Job => job;

    public Step Step => step;

    public CancellationTokenSource Cancellation { get; } = CancellationTokenSource.CreateLinkedTokenSource(stopping);
}

/// <summary>Keeps a silo's leases alive, and cancels the steps that their jobs no longer want.</summary>
internal sealed class HeldLeases(Worker worker, IGrainFactory grains, Action<Exception> onUnreachable)
{
    private readonly Lock _lock = new();
    private readonly HashSet<HeldLease> _leases = [];

    public HeldLease Add(string job, Step step, CancellationToken stopping)
    {
        var lease = new HeldLease(job, step, stopping);
        lock (_lock)
        {
            _leases.Add(lease);
        }

        return lease;
    }

    public void Remove(HeldLease lease)
    {
        lock (_lock)
        {
            _leases.Remove(lease);
            lease.Cancellation.Dispose();
        }
    }

    /// <summary>Renews each job's leases apart, so that a job on a frozen silo does not let the others' lapse.</summary>
    public async Task RenewUntilAsync(TimeSpan interval, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(interval);
        Dictionary<string, Task> renewals = [];
        while (await timer.WaitForNextTickAsync(stopping))
        {
            renewals = Snapshot()
                .GroupBy(lease => lease.Job)
                .ToDictionary(
                    leases => leases.Key,
                    leases =>
                        renewals.GetValueOrDefault(leases.Key) is { IsCompleted: false } unanswered
                            ? unanswered
                            : RenewAsync(leases.Key, [.. leases]));
        }
    }

    private List<HeldLease> Snapshot()
    {
        lock (_lock)
        {
            return [.. _leases];
        }
    }

    private async Task RenewAsync(string job, List<HeldLease> leases)
    {
        try
        {
            var revoked = await grains.GetGrain<IJobGrain>(job).RenewAsync(worker, [.. leases.Select(lease => lease.Step)]);
            lock (_lock)
            {
                leases
                    .FindAll(lease => revoked.Contains(lease.Step) && _leases.Contains(lease))
                    .ForEach(lease => lease.Cancellation.Cancel());
            }
        }
        catch (Exception error)
        {
            // The steps go on: their results still count if they arrive first, and the next tick tries again.
            onUnreachable(error);
        }
    }
}
