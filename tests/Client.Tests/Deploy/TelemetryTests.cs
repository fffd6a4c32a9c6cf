using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CalGrid.Client.Tests.Api;

namespace CalGrid.Client.Tests.Deploy;

public sealed class TelemetryTests(WatchedCluster watched) : IClassFixture<WatchedCluster>
{
    private const string TraceId = "4bf92f3577b34da6a3ce929d0e0e4736";

    private static readonly string Monitoring = Path.Combine(Repository.Root, "deploy", "monitoring");

    [Fact]
    public async Task OneTrace_RunsFromTheRequestThroughTwoSilos_AndAllSignalsAreExported()
    {
        var server = await watched.ServerAsync();
        var request = await server.CalibrationAsync(
            "gbp",
            await File.ReadAllTextAsync(Repository.Sample("gbpusd_daily.csv")),
            "hme",
            Study(Workload.Starts(480)));

        var job = await server.WaitAsync(
            await server.SendAsync("POST /v1/jobs", request, ("traceparent", $"00-{TraceId}-00f067aa0ba902b7-01")));

        // Protobuf keeps ids and strings as plain bytes.
        Task Sees(string path, params byte[][] parts) =>
            Eventually.Holds(
                () =>
                    watched.Received.Any(export =>
                        export.Path.EndsWith(path, StringComparison.Ordinal)
                        && parts.All(part => export.Body.AsSpan().IndexOf(part) >= 0)),
                $"{path} is exported");
        await Sees("/front/v1/traces", Convert.FromHexString(TraceId), [.. "POST /v1/jobs"u8]);
        await Sees("/one/v1/traces", Convert.FromHexString(TraceId), [.. "shard"u8]);
        await Sees("/two/v1/traces", Convert.FromHexString(TraceId), [.. "shard"u8]);
        await Sees("/v1/metrics", [.. "calgrid.step.duration"u8]);
        await Sees("/v1/logs", Encoding.UTF8.GetBytes((string)job["job"]));
    }

    [Fact]
    public async Task Prometheus_FindsASeriesForEveryQuery_AndAcceptsTheRules()
    {
        var (prometheus, promtool) = (Needs.Program("prometheus"), Needs.Program("promtool"));
        var server = await watched.ServerAsync();
        var (cluster, silos) = (watched.Cluster, watched.Silos);
        var rules = Path.Combine(Monitoring, "alerts.yaml");
        var address = $"127.0.0.1:{FreePort.Next()}";
        var config = cluster.Folder.Write("prometheus.yaml", $$"""
            global: { scrape_interval: 1s }
            rule_files: ['{{rules}}']
            scrape_configs:
              - { job_name: calgrid-silo, static_configs: [{ targets: ['{{silos[0]}}', '{{silos[1]}}'] }] }
              - { job_name: calgrid-serve, static_configs: [{ targets: ['{{new Uri(server.Url).Authority}}'] }] }
            """);
        var scraper = cluster.Own(new ToolProcess(
            prometheus,
            [$"--config.file={config}", $"--web.listen-address={address}", $"--storage.tsdb.path={cluster.Folder.PathOf("tsdb")}"]));

        await server.CalibrateAsync(
            "gbp",
            await File.ReadAllTextAsync(Repository.Sample("gbpusd_daily.csv")),
            "hme",
            Study(starts: 48));
        await server.CalibrateAsync("A", TestServer.Chain(0.2), "black-scholes");
        (await server.SendAsync("GET /v1/instruments/A/price?model=black-scholes&strike=100&maturity=1")).Expect(200);

        (await cluster.Own(new ToolProcess(promtool, ["check", "rules", rules])).WaitAsync()).Expect(0);
        await scraper.PrintsAsync("Server is ready");
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        async Task<int> CountAsync(string query) =>
            JsonNode
                .Parse(await http.GetStringAsync($"http://{address}/api/v1/query?query={Uri.EscapeDataString(query)}"))["data"]["result"]
                .AsArray()
                .Count;
        await Eventually.Holds(async () => await CountAsync("calgrid_worker_threads") == 2, "both silos are scraped");
        Assert.Equal("ok", await http.GetStringAsync($"http://{silos[0]}/readyz"));
        Assert.InRange(Queries().Count(), 20, 100);
        foreach (var query in Queries())
        {
            await Eventually.Holds(async () => await CountAsync(query) > 0, $"{query} finds a series");
        }
    }

    // An alert's condition is empty while all is well, so each of its sides is queried without its threshold.
    private static IEnumerable<string> Queries() =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(Monitoring, "grafana-dashboard.json")))["panels"].AsArray()
            .SelectMany(panel => panel["targets"].AsArray())
            .Select(target => ((string)target["expr"]).Replace("$__rate_interval", "1m"))
            .Concat(Regex.Matches(File.ReadAllText(Path.Combine(Monitoring, "alerts.yaml")), "expr: (.*)")
                .SelectMany(rule => rule.Groups[1].Value.Split(" and "))
                .Select(condition => Regex.Replace(condition, @" (>|==) [\d.]+$", "")));

    private static string Study(int starts) =>
        $$""", "from": "2020-01-01", "testFrom": "2024-01-01", "settings": { "starts": {{starts}}, "lags": 1 }""";
}
