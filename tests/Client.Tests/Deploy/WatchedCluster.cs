using System.Collections.Concurrent;
using CalGrid.Client.Tests.Api;
using CalGrid.Client.Tests.Cluster;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace CalGrid.Client.Tests.Deploy;

/// <summary>Two silos and a server that serve metrics and export to a collector. The first test that needs them starts them.</summary>
public sealed class WatchedCluster : IAsyncDisposable
{
    private WebApplication _collector;
    private TestServer _server;

    internal RealCluster Cluster { get; private set; }

    /// <summary>Where the silos serve HTTP.</summary>
    internal string[] Silos { get; } = [$"127.0.0.1:{FreePort.Next()}", $"127.0.0.1:{FreePort.Next()}"];

    /// <summary>What the collector was sent, under /one, /two and /front.</summary>
    internal ConcurrentBag<(string Path, byte[] Body)> Received { get; } = [];

    public async ValueTask DisposeAsync()
    {
        _server?.Dispose();
        Cluster?.Dispose();
        await (_collector?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    internal async Task<TestServer> ServerAsync() => _server ??= await StartAsync();

    private async Task<TestServer> StartAsync()
    {
        Cluster?.Dispose();
        Cluster = new RealCluster();
        _collector ??= await StartCollectorAsync();
        await Cluster.StartRedisAsync();
        await Task.WhenAll(
            Silos.Zip(["one", "two"], (silo, name) => Cluster.StartSiloAsync(["--urls", $"http://{silo}"], Exporting(name))));
        return await TestServer.StartAsync(Cluster.Flags, Exporting("front"));
    }

    private (string, string)[] Exporting(string name) =>
    [
        ("OTEL_EXPORTER_OTLP_ENDPOINT", $"{_collector.Urls.Single()}/{name}"), ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"),
        ("OTEL_BSP_SCHEDULE_DELAY", "200"), ("OTEL_BLRP_SCHEDULE_DELAY", "200"), ("OTEL_METRIC_EXPORT_INTERVAL", "1000"),
    ];

    private async Task<WebApplication> StartCollectorAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddSingleton<Microsoft.Extensions.Hosting.IHostLifetime, Silo.BorrowedLifetime>();
        var collector = builder.Build();
        collector.Run(async http => Received.Add((http.Request.Path, await Client.Api.ApiJson.ReadBytesAsync(http))));
        await collector.StartAsync();
        return collector;
    }
}
