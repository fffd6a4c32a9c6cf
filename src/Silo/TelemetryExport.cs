using CalGrid.Grains.Telemetry;
using CalGrid.Numerics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace CalGrid.Silo;

/// <summary>
/// Sends this process's traces, metrics and logs where the standard OTEL_ variables say, and offers its metrics to Prometheus.
/// </summary>
internal sealed class TelemetryExport(TracerProvider? traces, MeterProvider metrics) : IDisposable
{
    /// <summary>Whether the environment names a collector. Without one, nothing is sent anywhere.</summary>
    public static bool IsWanted => Exports("TRACES") || Exports("METRICS");

    public static TelemetryExport Start(bool servesMetrics)
    {
        var metrics = Sdk.CreateMeterProviderBuilder().SetResourceBuilder(Resource()).AddMeter(GridTraces.Name, "System.Runtime");
        metrics = servesMetrics ? metrics.AddPrometheusExporter() : metrics;
        metrics = Exports("METRICS") ? metrics.AddOtlpExporter() : metrics;
        var traces = Exports("TRACES")
            ? Sdk.CreateTracerProviderBuilder().SetResourceBuilder(Resource()).AddSource(GridTraces.Name).AddOtlpExporter().Build()
            : null;
        return new TelemetryExport(traces, metrics.Build());
    }

    public static void AddLogs(ILoggingBuilder logging)
    {
        if (Exports("LOGS"))
        {
            // The exporter reads its address from the host's configuration, and our hosts start with an empty one.
            var variables = new ConfigurationBuilder().AddEnvironmentVariables().Build().AsEnumerable();
            var own = variables.Where(variable => variable.Key.StartsWith("OTEL_", StringComparison.Ordinal));
            logging.Services.AddSingleton<IConfiguration>(new ConfigurationBuilder().AddInMemoryCollection(own).Build());
            logging.AddOpenTelemetry(logs => logs.SetResourceBuilder(Resource()).AddOtlpExporter().IncludeFormattedMessage = true);
        }
    }

    public IEndpointConventionBuilder MapMetrics(IEndpointRouteBuilder routes) =>
        routes.MapPrometheusScrapingEndpoint("/metrics", metrics, configureBranchedPipeline: null, optionsName: null);

    /// <summary>Sends what is still waiting.</summary>
    public void Dispose()
    {
        traces?.Dispose();
        metrics.Dispose();
    }

    private static bool Exports(string signal) =>
        (Variable("OTEL_EXPORTER_OTLP_ENDPOINT") ?? Variable($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT")) is not null
        && Variable($"OTEL_{signal}_EXPORTER") != "none";

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    // The environment comes last, so that OTEL_SERVICE_NAME and OTEL_RESOURCE_ATTRIBUTES win.
    private static ResourceBuilder Resource() => ResourceBuilder.CreateEmpty()
        .AddService("calgrid", serviceVersion: Product.Version, serviceInstanceId: $"{Environment.MachineName}-{Environment.ProcessId}")
        .AddEnvironmentVariableDetector();
}
