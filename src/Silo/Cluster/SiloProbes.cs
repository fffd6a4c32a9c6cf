using CalGrid.Numerics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace CalGrid.Silo.Cluster;

/// <summary>
/// A silo's HTTP probes, served from before it joins. Liveness asks nothing of Redis or of other silos:
/// their trouble must not get a healthy silo restarted.
/// </summary>
internal static class SiloProbes
{
    public const string Live = "/healthz";
    public const string Ready = "/readyz";

    /// <summary>Null if there is no address to serve.</summary>
    public static async Task<WebApplication?> StartAsync(string? urls, IHostApplicationLifetime silo, TelemetryExport telemetry)
    {
        if (string.IsNullOrEmpty(urls))
        {
            return null;
        }

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls(urls);
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, BorrowedLifetime>();
        var app = builder.Build();
        app.MapGet(Live, () => "ok");
        app.MapGet(Ready, () => silo.ApplicationStarted.IsCancellationRequested && !silo.ApplicationStopping.IsCancellationRequested
            ? Results.Text("ok")
            : Results.Text("joining or leaving the cluster", statusCode: StatusCodes.Status503ServiceUnavailable));
        telemetry.MapMetrics(app);
        await ListenAsync(app, urls);
        return app;
    }

    /// <exception cref="InputException">The addresses are not valid, or are taken.</exception>
    public static async Task ListenAsync(WebApplication app, string urls)
    {
        try
        {
            await app.StartAsync();
        }
        catch (Exception error)
            when (error
                    is IOException
                        or FormatException
                        or InvalidOperationException
                        or ArgumentException
                        or System.Net.Sockets.SocketException)
        {
            await app.DisposeAsync();
            throw new InputException($"Cannot serve HTTP at '{urls}': {error.Message}", error);
        }
    }
}
