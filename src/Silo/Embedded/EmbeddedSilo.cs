using CalGrid.Grains;
using CalGrid.Grains.Jobs;
using CalGrid.Grains.Storage;
using CalGrid.Numerics.Requests;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CalGrid.Silo.Embedded;

/// <summary>One silo inside this process, with no socket and no configuration. The caller holds the store's lock.</summary>
internal sealed class EmbeddedSilo(IHost host) : IAsyncDisposable
{
    public IGrainFactory Grains => host.Services.GetRequiredService<IGrainFactory>();

    /// <param name="resumesJobs">Whether jobs that an earlier process left running go on, as they do under a server.</param>
    public static async Task<EmbeddedSilo> StartAsync(
        IRecordStore store,
        GridOptions options,
        bool resumesJobs,
        Action<ILoggingBuilder> logging)
    {
        if (!resumesJobs)
        {
            await MarkInterruptedAsync(store);
        }

        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IHostLifetime, BorrowedLifetime>().AddSingleton(store);
        logging(builder.Logging);
        builder.UseOrleans(silo => silo.UseLocalhostClustering(gatewayPort: 0).AddGrid(options));
        builder.Services.AddHostedService<CancelRequests>();
        NoSockets.ReplaceListeners(builder.Services);
        var host = builder.Build();
        await host.StartAsync();
        return new EmbeddedSilo(host);
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync();
        host.Dispose();
    }

    // Jobs that an earlier process left unfinished wait for 'jobs resume'; they must not take cores from this command.
    private static async Task MarkInterruptedAsync(IRecordStore store)
    {
        foreach (var job in await store.ReadKeysAsync(Groups.Queue))
        {
            RecordChange[] changes = await store.FindAsync<JobState>(Groups.Jobs, job) is { Status: JobStatus.Running } state
                ? [RecordChange.Put(Groups.Jobs, job, state with { Status = JobStatus.Interrupted })]
                : [];
            await store.WriteAsync([.. changes, RecordChange.Delete(Groups.Queue, job), RecordChange.Delete(Groups.CancelRequests, job)]);
        }
    }
}
