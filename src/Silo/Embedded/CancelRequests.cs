using CalGrid.Grains.Jobs;
using CalGrid.Grains.Storage;
using Microsoft.Extensions.Hosting;

namespace CalGrid.Silo.Embedded;

/// <summary>
/// An embedded silo has no socket, so another process asks it to cancel a job by leaving a record, which this watches for.
/// </summary>
internal sealed class CancelRequests(IRecordStore store, IGrainFactory grains) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    public static Task LeaveAsync(IRecordStore store, string job) => store.WriteAsync(RecordChange.Put(Groups.CancelRequests, job, true));

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            foreach (var job in await store.ReadKeysAsync(Groups.CancelRequests))
            {
                await grains.GetGrain<IJobGrain>(job).CancelAsync();
                await store.WriteAsync(RecordChange.Delete(Groups.CancelRequests, job));
            }
        }
    }
}
