using CalGrid.Grains.Storage;
using Microsoft.Extensions.Logging;
using Orleans.Runtime;

namespace CalGrid.Grains.Pruning;

/// <summary>Prunes a cluster's store every hour. A reminder wakes it, so it runs once in the cluster and outlives every silo.</summary>
[Alias("retention")]
internal interface IRetentionGrain : IGrainWithIntegerKey
{
    [Alias("schedule")]
    Task ScheduleAsync();
}

/// <inheritdoc cref="IRetentionGrain"/>
[GrainType("retention"), Orleans.Concurrency.Reentrant]
internal sealed partial class RetentionGrain(Retention retention, IRecordStore store, TimeProvider time, ILogger<RetentionGrain> logger)
    : Grain, IRetentionGrain, IRemindable
{
    private static readonly TimeSpan FirstAfter = TimeSpan.FromSeconds(2);

    public Task ScheduleAsync() => this.RegisterOrUpdateReminder("prune", FirstAfter, Retention.Period);

    public async Task ReceiveReminder(string reminderName, TickStatus status)
    {
        if (retention is { Jobs: null, Fits: null })
        {
            return;
        }

        var pruner = new Pruner(store, GrainFactory, new Patience(LogRetry, TimeSpan.FromMinutes(1)), time);
        var pruned = await pruner.RunAsync(retention, CancellationToken.None);
        LogPruned(pruned.Jobs, pruned.Fits, pruned.Datasets);
    }

    [LoggerMessage(Level = LogLevel.Information, Message = "Pruned {Jobs} jobs, {Fits} fits and {Datasets} datasets")]
    private partial void LogPruned(int jobs, int fits, int datasets);

    [LoggerMessage(Level = LogLevel.Warning, Message = "Pruning is waiting for the cluster")]
    private partial void LogRetry(Exception error);
}
