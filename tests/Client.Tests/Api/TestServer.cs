using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace CalGrid.Client.Tests.Api;

/// <summary>What a server answered.</summary>
internal sealed record Reply(HttpResponseMessage Message, string Text)
{
    public JsonNode Json => JsonNode.Parse(Text);

    public Reply Expect(int status)
    {
        Assert.True((int)Message.StatusCode == status, $"Expected {status}, got {(int)Message.StatusCode}: {Text}");
        return this;
    }
}

/// <summary>A real <c>calgrid serve</c> on a loopback port.</summary>
internal sealed class TestServer(ToolProcess process, string url) : IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
    {
        BaseAddress = new Uri(url),
    };

    public string Url => url;

    public ToolProcess Process => process;

    public static async Task<TestServer> StartAsync(string[] flags, params (string, string)[] environment)
    {
        var process = ToolProcess.CalGrid(["serve", "--urls", $"http://{IPAddress.Loopback}:0", .. flags], environment);
        await process.PrintsAsync("Serving");
        return new TestServer(process, Regex.Match(process.Error, @"Serving .* at (\S+)").Groups[1].Value);
    }

    /// <param name="line">The method and the path: "GET /healthz".</param>
    public async Task<Reply> SendAsync(string line, string body = null, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(new HttpMethod(line.Split(' ')[0]), line.Split(' ', 2)[1]);
        request.Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json");
        foreach (var (name, value) in headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        var response = await _http.SendAsync(request);
        return new Reply(response, await response.Content.ReadAsStringAsync());
    }

    public async Task<JsonNode> WaitAsync(Reply accepted)
    {
        JsonNode job = null;
        var location = accepted.Expect(202).Message.Headers.Location;
        await Eventually.Holds(
            async () => (string)(job = (await SendAsync($"GET {location}")).Expect(200).Json)["status"] != "running",
            "the job ends");
        return job;
    }

    /// <summary>A small chain whose quotes all have one implied volatility.</summary>
    public static string Chain(double volatility) => "maturity,strike,type,implied_vol,spot,rate\n" + string.Concat(
        from maturity in new[] { 0.25, 0.5 }
        from strike in new[] { 90, 95, 100, 105, 110 }
        select FormattableString.Invariant($"{maturity},{strike},{(strike < 100 ? "put" : "call")},{volatility},100,0.02\n"));

    /// <summary>Uploads a file, and gives the request that fits a model to it.</summary>
    public async Task<string> CalibrationAsync(string instrument, string file, string model, string more = "")
    {
        var upload = (await SendAsync($"POST /v1/datasets?instrument={Uri.EscapeDataString(instrument)}", file)).Expect(201).Json;
        return $$"""{ "command": "calibrate", "instruments": {{upload["instruments"].ToJsonString()}}, "models": ["{{model}}"]{{more}} }""";
    }

    public async Task<JsonNode> CalibrateAsync(string instrument, string file, string model, string more = "") =>
        await WaitAsync(await SendAsync("POST /v1/jobs", await CalibrationAsync(instrument, file, model, more)));

    public void Dispose()
    {
        _http.Dispose();
        process.Dispose();
    }
}

/// <summary>One server with a fit of "A", shared by the tests of a class.</summary>
public sealed class ServerFixture : IAsyncLifetime
{
    internal Tool Tool { get; } = new();

    internal TestServer Server { get; private set; }

    public async ValueTask InitializeAsync()
    {
        Server = await TestServer.StartAsync(
            ["--store", Tool.Store],
            ("CALGRID_API__MAXREQUESTBYTES", "100000"),
            ("CALGRID_API__MAXCONTRACTS", "100"));
        await Server.CalibrateAsync("A", TestServer.Chain(0.2), "black-scholes");
    }

    public ValueTask DisposeAsync()
    {
        Server.Dispose();
        Tool.Dispose();
        return ValueTask.CompletedTask;
    }
}
