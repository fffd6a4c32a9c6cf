using System.Net;
using CalGrid.Grains;
using CalGrid.Grains.Pruning;
using CalGrid.Grains.Storage;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;
using CalGrid.Silo.Settings;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Runtime;

namespace CalGrid.Silo.Cluster;

/// <summary>One silo of a cluster whose membership, records and reminders are in Redis.</summary>
internal static partial class ClusterSilo
{
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(15);

    public static async Task RunAsync(HostSettings settings, SettingSources sources, RequestFormat format, CancellationToken stopping)
    {
        var address = IPAddress.Parse(settings.Address);
        var tls = MutualTls.Load(settings.Tls);
        if (tls is null && !IPAddress.IsLoopback(address) && !settings.AllowUnencrypted)
        {
            throw new InputException(
                $"Without TLS, anyone who can reach {address} could run jobs and read every fit. "
                + "Give --tls-certificate, --tls-key and --tls-authority, or accept that with --allow-unencrypted.");
        }

        _ = RedisConnection.OptionsOf(settings);
        using var siloPort = PortClaim.Take(address, settings.Port, EndpointOptions.DEFAULT_SILO_PORT, "--port");
        using var gatewayPort = PortClaim.Take(address, settings.GatewayPort, EndpointOptions.DEFAULT_GATEWAY_PORT, "--gateway-port");
        await using var redis = await RedisConnection.OpenAsync(settings);
        var store = new RedisRecordStore(redis.GetDatabase(), settings.Cluster);
        await RecordFormat.CheckAsync(store);

        using var telemetry = TelemetryExport.Start(servesMetrics: !string.IsNullOrEmpty(settings.Urls));
        var builder = Host.CreateEmptyApplicationBuilder(null);
        ServiceLog.Configure(builder.Logging, sources.All);
        builder.Services.AddSingleton<IHostLifetime, BorrowedLifetime>().AddSingleton<IRecordStore>(store).AddSingleton(format);
        builder.Services.AddSingleton(settings.Retention).Configure<HostOptions>(options => options.ShutdownTimeout = ShutdownTimeout);
        builder.UseOrleans(silo => Configure(silo, settings, tls).ConfigureEndpoints(address, siloPort.Port, gatewayPort.Port));
        builder.Services.AddSingleton<IFatalErrorHandler, ExitOnFatalError>();
        using var host = builder.Build();

        var logger = host.Services.GetRequiredService<ILoggerFactory>().CreateLogger("CalGrid.Silo");
        (await RedisConnection.FindRisksAsync(redis)).ToList().ForEach(risk => LogRisk(logger, risk));
        await using var probes = await SiloProbes.StartAsync(
            settings.Urls,
            host.Services.GetRequiredService<IHostApplicationLifetime>(),
            telemetry);
        await host.StartAsync(stopping);
        await ScheduleRetentionAsync(settings.Retention, host.Services.GetRequiredService<IGrainFactory>(), logger, stopping);
        LogReady(logger, settings.Cluster, address, siloPort.Port, gatewayPort.Port, settings.Grid.Threads, tls is null ? "off" : "on");
        await host.WaitForShutdownAsync(stopping);
        LogLeft(logger);
    }

    private static ISiloBuilder Configure(ISiloBuilder silo, HostSettings settings, MutualTls? tls)
    {
        // Redis keys hold the service id, so it must stay the same for as long as the records do.
        silo.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = settings.Cluster);
        silo.UseRedisClustering(redis => redis.ConfigurationOptions = RedisConnection.OptionsOf(settings));
        silo.UseRedisReminderService(redis => redis.ConfigurationOptions = RedisConnection.OptionsOf(settings));

        // With Orleans' defaults a frozen silo holds its grains for 65 s, and a restarted cluster waits 107 s for its dead members.
        silo.Configure<ClusterMembershipOptions>(membership =>
        {
            membership.ProbeTimeout = settings.ProbeTimeout;
            membership.MinProbeTimeout = settings.ProbeTimeout;
            membership.MaxProbeTimeout = 2 * settings.ProbeTimeout;
            membership.IAmAliveTablePublishTimeout = 2 * settings.ProbeTimeout;
            membership.TableRefreshTimeout = 3 * settings.ProbeTimeout;
        });
        return (tls is null ? silo : silo.UseTls(tls.Configure)).AddGrid(settings.Grid);
    }

    private static Task ScheduleRetentionAsync(Retention retention, IGrainFactory grains, ILogger logger, CancellationToken stopping) =>
        retention is { Jobs: null, Fits: null }
            ? Task.CompletedTask
            : new Patience(error => LogScheduling(logger, error.Message)).RunAsync(
                grains.GetGrain<IRetentionGrain>(0).ScheduleAsync,
                stopping);

    [LoggerMessage(Level = LogLevel.Warning, Message = "Redis is not set up to keep records: {Risk}")]
    private static partial void LogRisk(ILogger logger, string risk);

    [LoggerMessage(Level = LogLevel.Warning, Message = "Pruning is not scheduled yet: {Cause}")]
    private static partial void LogScheduling(ILogger logger, string cause);

    [LoggerMessage(
        Level = LogLevel.Information,
        Message = "Silo ready in cluster {Cluster} at {Address}: port {Port}, gateway port {GatewayPort}, {Threads} threads, TLS {Tls}")]
    private static partial void LogReady(
        ILogger logger,
        string cluster,
        IPAddress address,
        int port,
        int gatewayPort,
        int threads,
        string tls);

    [LoggerMessage(Level = LogLevel.Information, Message = "The silo has handed back its shards and left the cluster")]
    private static partial void LogLeft(ILogger logger);

    /// <summary>
    /// A silo that was voted dead must not touch its grains again. Orleans would abort with a core dump; this exits with a reason.
    /// </summary>
    private sealed class ExitOnFatalError : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
        {
            Console.Error.WriteLine(
                $"error: this silo cannot go on, and exits so that it can be started afresh. {context} {exception?.Message}");
            Environment.Exit(1);
        }
    }
}
