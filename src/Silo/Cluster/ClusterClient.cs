using CalGrid.Grains;
using CalGrid.Grains.Storage;
using CalGrid.Silo.Settings;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;
using StackExchange.Redis;

namespace CalGrid.Silo.Cluster;

/// <summary>An Orleans client of a cluster. It finds the silos in Redis, and does all else through them.</summary>
internal sealed class ClusterClient(IHost host) : IAsyncDisposable
{
    // Long enough for silos that were started a moment ago to join.
    private static readonly TimeSpan ConnectLimit = TimeSpan.FromSeconds(12);

    public IGrainFactory Grains => host.Services.GetRequiredService<IGrainFactory>();

    /// <exception cref="IOException">Redis or the silos cannot be reached, or the silos refuse this client.</exception>
    public static async Task<ClusterClient> ConnectAsync(HostSettings settings, CancellationToken cancellation)
    {
        var host = Build(settings, MutualTls.Load(settings.Tls));
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            await (await RedisConnection.OpenAsync(settings)).DisposeAsync();
            limit.CancelAfter(ConnectLimit);
            await host.StartAsync(limit.Token).WaitAsync(limit.Token);
            return new ClusterClient(host);
        }
        catch (Exception error) when (error is OperationCanceledException or RedisException || Patience.IsTransient(error))
        {
            using (host)
            {
                cancellation.ThrowIfCancellationRequested();
                throw new IOException(error is StoreUnavailableException or RedisException or RedisTimeoutException
                    ? error.Message
                    : await ExplainAsync(host, settings), error);
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync();
        host.Dispose();
    }

    private static IHost Build(HostSettings settings, MutualTls? tls)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IHostLifetime, BorrowedLifetime>();
        builder.UseOrleansClient(client =>
        {
            client.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = settings.Cluster);
            client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = settings.ProbeTimeout);
            client.UseRedisClustering(redis => redis.ConfigurationOptions = RedisConnection.OptionsOf(settings));
            client.UseConnectionRetryFilter(async (_, cancellation) =>
            {
                await Task.Delay(TimeSpan.FromMilliseconds(250), cancellation);
                return true;
            });
            if (tls is not null)
            {
                client.UseTls(tls.Configure);
            }
        });
        return builder.Build();
    }

    private static async Task<string> ExplainAsync(IHost host, HostSettings settings)
    {
        var silos = (await host.Services.GetRequiredService<IGatewayListProvider>().GetGateways()).Count;
        var redis = RedisConnection.AddressOf(settings);
        var certificate = settings.Tls.Certificate is null
            ? "they require TLS (give --tls-certificate, --tls-key and --tls-authority)"
            : "they refuse this certificate or run without TLS";
        return silos == 0
            ? $"The cluster '{settings.Cluster}' at {redis} has no silo. Start one with: calgrid silo --redis {redis}"
            : $"No silo of the cluster '{settings.Cluster}' at {redis} let this client in ({silos} listed). "
                + $"Either {certificate}, or they are down.";
    }
}
