using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using CalGrid.Client.Grids;
using CalGrid.Client.Pages;
using CalGrid.Grains.Storage;
using CalGrid.Numerics;
using CalGrid.Silo;
using CalGrid.Silo.Cluster;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CalGrid.Client.Api;

/// <summary>Puts the web server together: the API, the dashboard, the probes and the metrics.</summary>
internal static class Server
{
    public const string DefaultUrl = "http://127.0.0.1:5080";

    private static readonly TimeSpan ReadinessLimit = TimeSpan.FromSeconds(2);

    /// <summary>Refuses an address that others can reach unless there are keys, and gives the warnings about the rest.</summary>
    /// <exception cref="InputException">An address is not valid, or not safe.</exception>
    public static IReadOnlyList<string> CheckAddresses(string urls, ApiKeys keys)
    {
        var exposed = urls.Split(';', StringSplitOptions.RemoveEmptyEntries).Where(url => !IsLoopback(url)).ToList();
        return exposed.Count > 0 && !keys.AreRequired
            ? throw new InputException(
                $"Others can reach {exposed[0]}, so it needs API keys. Set CALGRID_API__WRITEKEYS or CALGRID_API__READKEYS, "
                + "or serve on 127.0.0.1."
            )
            :
            [
                .. exposed
                    .Where(url => !url.StartsWith("https", StringComparison.OrdinalIgnoreCase))
                    .Select(url => $"{url} is plain HTTP: keys cross the network readable, unless a proxy adds TLS."),
            ];
    }

    public static WebApplication Build(
        string urls,
        Service service,
        ApiKeys keys,
        TelemetryExport telemetry,
        Action<ILoggingBuilder> logging)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        var certificate = LoadCertificate(service.Settings);
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().UseUrls(urls).ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = service.Settings.MaxRequestBytes;
            kestrel.ConfigureHttpsDefaults(https => https.ServerCertificate = certificate);
        });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, BorrowedLifetime>();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(5));
        builder.Services.AddSingleton(provider => new Gate(service.Settings, keys, provider.GetRequiredService<ILogger<Gate>>()));
        logging(builder.Logging);

        // With this category on at any level, the framework makes a span and a log scope for every request.
        builder.Logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None);
        var app = builder.Build();
        app.UseRouting().Use(app.Services.GetRequiredService<Gate>().InvokeAsync);
        MapApi(app, [.. new JobRoutes(service).All, .. new StoreRoutes(service).All]);
        new Dashboard(service).Map(app);
        app.MapGet(SiloProbes.Live, http => http.Response.WriteAsync("ok")).WithMetadata(new RoutePolicy(Access.None));
        app.MapGet(SiloProbes.Ready, http => ReadyAsync(http, service.Grid)).WithMetadata(new RoutePolicy(Access.None));
        telemetry.MapMetrics(app);
        return app;
    }

    private static void MapApi(WebApplication app, List<Route> routes)
    {
        foreach (var route in routes)
        {
            app.MapMethods(route.Path, [route.Method], http =>
            {
                Query.CheckNames(http, route.Query);
                return route.Handle(http);
            }).WithMetadata(new RoutePolicy(route.Access));
        }

        var document = new Lazy<object>(() => OpenApiDocument.Of(routes));
        app.MapGet("/openapi/v1.json", http => ApiJson.WriteAsync(http, document.Value));
    }

    private static async Task ReadyAsync(HttpContext http, DirectGrid grid)
    {
        await grid.Link.Store.ReadKeysAsync(Groups.Store).WaitAsync(ReadinessLimit, http.RequestAborted);
        await http.Response.WriteAsync("ok", http.RequestAborted);
    }

    private static bool IsLoopback(string url)
    {
        try
        {
            var host = BindingAddress.Parse(url).Host;
            return host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
                || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
        }
        catch (FormatException error)
        {
            throw new InputException($"--urls takes addresses such as {DefaultUrl}, but has '{url}'.", error);
        }
    }

    private static X509Certificate2? LoadCertificate(ApiSettings settings)
    {
        try
        {
            return settings.Certificate is null ? null : MutualTls.LoadPair(settings.Certificate, settings.CertificateKey);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"Cannot load Api:Certificate and Api:CertificateKey: {error.Message}", error);
        }
    }
}
