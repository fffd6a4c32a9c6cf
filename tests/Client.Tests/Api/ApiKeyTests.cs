using System.Text;

namespace CalGrid.Client.Tests.Api;

public sealed class ApiKeyTests
{
    private const string ReadKey = "reader-key-for-tests";
    private const string WriteKey = "writer-key-for-tests";

    [Theory]
    [InlineData("http://0.0.0.0:5080")]
    [InlineData("http://*:5080")]
    [InlineData("http://127.0.0.1:5080;http://example.test:5080")]
    public void AnAddressThatOthersCanReach_NeedsKeys(string urls) => Assert.Contains(
        "needs API keys",
        Assert.Throws<Numerics.InputException>(() => Client.Api.Server.CheckAddresses(urls, new(new()))).Message);

    [Fact]
    public async Task Keys_GuardTheApiAndTheDashboard_AndLimitsAnswer429()
    {
        using var tool = new Tool();
        using var server = await TestServer.StartAsync(
            ["--store", tool.Store],
            ("CALGRID_API__READKEYS", ReadKey),
            ("CALGRID_API__WRITEKEYS", WriteKey),
            ("CALGRID_API__MAXRUNNINGJOBS", "1"),
            ("CALGRID_API__MAXREQUESTSPERSECOND", "20"));
        var reader = ("Authorization", $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"anyone:{ReadKey}"))}");
        var writer = ("Authorization", $"Bearer {WriteKey}");

        (await server.SendAsync("GET /healthz")).Expect(200);
        (await server.SendAsync("GET /readyz")).Expect(200);
        foreach (var path in new[] { "/", "/v1/models", "/metrics", "/openapi/v1.json" })
        {
            (await server.SendAsync($"GET {path}", null, ("X-Api-Key", "wrong"))).Expect(401);
            (await server.SendAsync($"GET {path}", null, reader)).Expect(200);
        }

        var prices = await File.ReadAllTextAsync(Repository.Sample("gbpusd_daily.csv"));
        var instruments = (await server.SendAsync("POST /v1/datasets", prices, writer)).Json["instruments"].ToJsonString();
        var request = $$"""{ "command": "calibrate", "instruments": {{instruments}}, "models": ["hme"], "settings": { "starts": 9999 } }""";
        (await server.SendAsync("POST /v1/jobs", request, reader)).Expect(403);
        (await server.SendAsync("POST /v1/answers", request, reader)).Expect(403);
        var job = (await server.SendAsync("POST /v1/jobs", request, writer)).Expect(202).Json["job"];
        (await server.SendAsync("POST /v1/jobs", request, writer)).Expect(429);
        (await server.SendAsync($"POST /jobs/{job}/cancel", "", reader)).Expect(403);
        Assert.Equal("cancelled", (string)(await server.SendAsync($"DELETE /v1/jobs/{job}", null, writer)).Expect(200).Json["status"]);
        Assert.Contains("CALGRID_APIKEY", (await tool.RunAsync("jobs list")).Expect(2).Error);

        await Eventually.Holds(
            async () => (await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => server.SendAsync("GET /site.js", null, reader))))
                .Any(reply => (int)reply.Message.StatusCode == 429 && reply.Message.Headers.RetryAfter is not null),
            "the rate is limited");
        Assert.DoesNotContain(WriteKey, server.Process.Error);
    }
}
