using CalGrid.Grains;
using CalGrid.Grains.Jobs;
using CalGrid.Grains.Storage;
using CalGrid.Numerics.Requests;
using CalGrid.Silo.Embedded;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.TestingHost;

namespace CalGrid.Silo.Tests;

/// <summary>Real silos in this process, on one store.</summary>
internal sealed class TestGrid(InProcessTestCluster cluster, IRecordStore store) : IAsyncDisposable
{
    public InProcessTestCluster Cluster => cluster;

    public IRecordStore Store => store;

    public JobClient Jobs => new(cluster.Client, ScriptedRequest.Format, new Patience(_ => { }, Eventually.Limit));

    public static async Task<TestGrid> StartAsync(short silos, int threads, IRecordStore store = null, double leaseSeconds = 60)
    {
        store ??= new SqliteRecordStore(":memory:");
        var options = new GridOptions
        {
            Threads = threads,
            LeaseDuration = TimeSpan.FromSeconds(leaseSeconds),
            RenewalInterval = TimeSpan.FromSeconds(0.1),
        };
        var builder = new InProcessTestClusterBuilder(silos);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureHost(host => host.Logging.ClearProviders());
        builder.ConfigureSilo((_, silo) =>
        {
            silo.Services.AddSingleton(store).AddSingleton(ScriptedRequest.Format);
            silo.AddGrid(options).Configure<ClusterMembershipOptions>(membership => membership.ProbeTimeout = TimeSpan.FromSeconds(1));
        });
        var cluster = builder.Build();
        await cluster.DeployAsync();
        return new TestGrid(cluster, store);
    }

    public async Task<string> SubmitAsync(Request request)
    {
        var job = JobClient.NewId();
        await Jobs.SubmitAsync(job, request.Resolve(new StoreDataSource(() => store)), fingerprint: null, default);
        return job;
    }

    public async Task<TResult> WaitAsync<TResult>(string job)
        where TResult : Result
    {
        await Eventually.Holds(async () => (await Jobs.GetProgressAsync(job, default)).Status != JobStatus.Running, $"job {job} ends");
        return (TResult)await new JobRecords(store, ScriptedRequest.Format).ReadResultAsync(job);
    }

    public async Task<TResult> RunAsync<TResult>(Request<TResult> request)
        where TResult : Result => await WaitAsync<TResult>(await SubmitAsync(request));

    public ValueTask DisposeAsync() => cluster.DisposeAsync();
}
