using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CalGrid.Bench.Harness;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics.Statistics;

namespace CalGrid.Bench;

/// <summary>
/// A closed-form price from a stored fit: its rate beside /healthz under wrk, and its latency while a calibration fills the cores.
/// </summary>
internal sealed partial class ServeBenchmark : IBenchmark
{
    private const string Price = "/v1/instruments/chain/price?model=black-scholes&maturity=0.5&strike=";
    private const int PacedRate = 200;
    private const int PacedSeconds = 15;

    public string Name => "serve";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var url = $"http://127.0.0.1:{Daemon.FreePort()}";
        using var server = new Daemon(
            "dotnet",
            [Programs.Tool, "serve", "--urls", url, "--store", context.ScratchPath("store")],
            "Serving",
            ("CALGRID_API__MAXREQUESTSPERSECOND", "10000000"));
        var chain = context.FindData("spx_options_2019-06-05.csv") ?? BenchContext.Sample("sp500_1995_implied_vols.csv");
        var fitted = Programs.CalGrid("calibrate", chain, "--model", "black-scholes", "--instrument", "chain", "--server", url, "--json");

        var script = Path.Combine(AppContext.BaseDirectory, "peers", "varied_strikes.lua");
        var spot = JsonNode.Parse(fitted.Output)!["fits"]![0]!["spot"]!.GetValue<double>();
        double Seconds(string path) => 1 / Rate("--script", script, url + path, "--", Text.Of(spot));
        var live = Price.Replace("strike=", $"spot={Text.Of(spot)}&strike=", StringComparison.Ordinal);
        var seconds = Timing.LeastInTurns(3, () => 1 / Rate($"{url}/healthz"), () => Seconds(Price), () => Seconds(live));
        yield return new(
            "rate of prices with a spot given over that of /healthz",
            seconds[0] / seconds[2],
            $"{1 / seconds[2]:F0} a second");
        yield return new(
            "rate of prices over that of /healthz",
            seconds[0] / seconds[1],
            $"{1 / seconds[1]:F0} and {1 / seconds[0]:F0} a second; wrk, 32 connections")
        {
            AtLeast = 0.5,
        };

        Programs.CalGrid([.. ReturnStudy.Of(context).Arguments, "--set", "starts=10000", "--server", url, "--detach"]);
        var latencies = PacedAsync(url + Price, spot).GetAwaiter().GetResult();
        var readings = $"median {latencies.Median():F1} ms, worst {latencies.Max():F0} ms, {latencies.Length} requests";
        yield return new($"99th percentile at {PacedRate} a second during a calibration, ms", latencies.Percentile(99), readings)
        {
            AtMost = 50,
        };
    }

    private static double Rate(params string[] target)
    {
        var output = Programs.Run("wrk", ["--threads", "1", "--connections", "32", "--duration", "4s", .. target]).Output;
        return output.Contains("Non-2xx", StringComparison.Ordinal)
            ? throw new InvalidOperationException($"The server refused requests:\n{output}")
            : double.Parse(RequestsASecond().Match(output).Groups[1].Value, CultureInfo.InvariantCulture);
    }

    // wrk waits for each answer before it asks again, which would hide a stall. Here each latency counts from when the request was due.
    private static async Task<double[]> PacedAsync(string url, double spot)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        await http.GetStringAsync(url + Text.Of(spot));
        var clock = Stopwatch.StartNew();
        var calls = new List<Task<double>>();
        async Task<double> CallAsync(TimeSpan due, double strike)
        {
            await http.GetStringAsync(url + Text.Of(strike));
            return (clock.Elapsed - due).TotalMilliseconds;
        }

        for (var call = 0; call < PacedRate * PacedSeconds; call++)
        {
            var due = TimeSpan.FromSeconds((double)call / PacedRate);
            while (clock.Elapsed < due)
            {
                Thread.Sleep(1);
            }

            calls.Add(CallAsync(due, spot * (0.8 + (call % 40 / 100.0))));
        }

        return await Task.WhenAll(calls);
    }

    [GeneratedRegex(@"Requests/sec:\s+([\d.]+)")]
    private static partial Regex RequestsASecond();
}
