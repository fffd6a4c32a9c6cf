using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace CalGrid.Client.Tests.Api;

public sealed class ApiTests(ServerFixture fixture) : IClassFixture<ServerFixture>
{
    private const string Price = "price?model=black-scholes&maturity=0.5&strike=";
    private const string Batch = """ "models": ["black-scholes"], "instrument": "A", "contracts": """;

    private TestServer Server => fixture.Server;

    [Fact]
    public async Task CallersDuringRefits_EachGetTheSerialAnswerOfTheVersionNamed()
    {
        await Server.CalibrateAsync("B", TestServer.Chain(0.1), "black-scholes");
        var refits = Task.Run(async () =>
        {
            await Server.CalibrateAsync("B", TestServer.Chain(0.2), "black-scholes");
            await Server.CalibrateAsync("B", TestServer.Chain(0.3), "black-scholes");
        });
        async Task<List<(int Strike, string Text)>> CallAsync(int strike)
        {
            List<(int, string)> answers = [];
            for (var isLast = false; !isLast;)
            {
                isLast = refits.IsCompleted;
                answers.Add((strike, (await Server.SendAsync($"GET /v1/instruments/B/{Price}{strike}")).Expect(200).Text));
            }

            return answers;
        }

        var answers = await Task.WhenAll(Enumerable.Range(70, 64).Select(CallAsync));

        await refits;
        static int VersionOf(string text) => (int)JsonNode.Parse(text)["prices"][0]["version"];
        Assert.All(answers, own => Assert.Equal(3, VersionOf(own[^1].Text)));
        Assert.Contains(answers, own => VersionOf(own[0].Text) < 3);
        foreach (var (strike, text) in answers.SelectMany(own => own).Distinct())
        {
            Assert.Equal((await Server.SendAsync($"GET /v1/instruments/B/{Price}{strike}&version={VersionOf(text)}")).Text, text);
            Near.Absolute(0.1 * VersionOf(text), (double)JsonNode.Parse(text)["prices"][0]["impliedVolatility"], 1e-5);
        }

        (await fixture.Tool.RunAsync("fits use --instrument B --model black-scholes --version 1")).Expect(0);
        Assert.Equal(1, VersionOf((await Server.SendAsync($"GET /v1/instruments/B/{Price}100")).Text));
    }

    [Fact]
    public async Task AnUploadedCurve_ServesPricesSwaptionsAndMortgages()
    {
        await Server.CalibrateAsync("C", "maturity,zero\n1,0.04\n10,0.04", "discount-curve");
        const string Curve = """ "curve": { "instrument": "C" } """;
        async Task<JsonNode> AnswerAsync(string members) =>
            (await Server.SendAsync("POST /v1/answers", $"{{ {members} }}")).Expect(200).Json;

        var (stored, flat) = (
            await Server.SendAsync($"GET /v1/instruments/A/{Price}100&curve=C"),
            await Server.SendAsync($"GET /v1/instruments/A/{Price}100&rate=0.04"));
        var caplet = await AnswerAsync(
            $$""" "command": "swaptions", {{Curve}}, "parameters": { "c1": 0.2 }, "deals": [{ "expiry": 1, "type": "caplet" }] """);
        var pool = await AnswerAsync($$"""
            "command": "mortgages", {{Curve}}, "parameters": { "a": 0.1, "sigma": 0.01 },
            "pools": [{ "oas": 0.02, "cashFlows": [{ "shock": 0, "flows": [1] }] }]
            """);

        Near.Absolute((double)flat.Json["prices"][0]["price"], (double)stored.Expect(200).Json["prices"][0]["price"], 1e-12);
        Near.Absolute(4 * (Math.Exp(0.01) - 1), (double)caplet["prices"][0]["forward"], 1e-12);
        Near.Absolute(Math.Exp(-0.005), (double)pool["pools"][0]["price"], 1e-12);
    }

    [Theory]
    [InlineData("POST /v1/jobs", "{", 400, "not valid JSON")]
    [InlineData("POST /v1/jobs", "", 400, "not valid JSON")]
    [InlineData("POST /v1/jobs", "[]", 400, "A request is an object")]
    [InlineData("POST /v1/jobs", """{ "command": "\ud800" }""", 400, "not valid JSON")]
    [InlineData("POST /v1/jobs", """{ "command": "calibrat" }""", 400, "Did you mean 'calibrate'?")]
    [InlineData("POST /v1/jobs", """{ "command": "calibrate", "models": [] }""", 400, "it lacks 'instruments'")]
    [InlineData(
        "POST /v1/jobs",
        """{ "command": "calibrate", "models": ["hme"], "instruments": [{ "instrument": "x", "dataset": "samples/gbpusd_daily.csv" }] }""",
        422,
        "Unknown dataset")]
    [InlineData("POST /v1/prices", "{" + Batch + """[{ "strike": 1, "maturity": 1 }], "sopt": 1 }""", 400, "Did you mean 'spot'?")]
    [InlineData("POST /v1/prices", "{" + Batch + """[{ "strike": NaN, "maturity": 1 }] }""", 400, "not valid JSON")]
    [InlineData("POST /v1/prices", "{" + Batch + """[{ "strike": "NaN", "maturity": 1 }] }""", 400, "$.contracts[0].strike")]
    [InlineData("POST /v1/prices", "{" + Batch + """[{ "strike": 1e999, "maturity": 1 }] }""", 422, "must be a positive number")]
    [InlineData("POST /v1/prices", "{" + Batch + """[{ "strike": 1, "maturity": {} }] }""", 400, "$.contracts[0].maturity")]
    [InlineData("POST /v1/prices", "{" + Batch + """[{ "strike": 1, "maturity": 1, "type": "cal" }] }""", 400, "$.contracts[0].type")]
    [InlineData("POST /v1/prices", "{" + Batch + """[{ "strike": 1, "maturity": 1, "type": "call,put" }] }""", 400, "$.contracts[0].type")]
    [InlineData(
        "POST /v1/jobs",
        """
        { "command": "price", "models": ["black-scholes"], "instrument": "A", "contracts": [{ "strike": 1, "maturity": 1 }],
          "versions": { "black-scholes": 1, "Black-Scholes": 1 } }
        """,
        422,
        "given twice")]
    [InlineData("POST /v1/prices", "{" + Batch + """[null] }""", 400, "cannot be null")]
    [InlineData("POST /v1/prices", "{" + Batch + """[], "settings": { "tri.steps": 1e9 } }""", 422, "Api:MaxSteps")]
    [InlineData("POST /v1/prices", "{" + Batch + """[], "settings": { "paths": "1,99999999" } }""", 422, "Api:MaxPaths")]
    [InlineData("POST /v1/jobs", """{ "command": "compare", "instruments": [], "models": ["hme:starts=99999"] }""", 422, "Api:MaxStarts")]
    [InlineData("POST /v1/prices", "{" + Batch + """[], "settings": { "members": "garch,hme:starts=99999" } }""", 422, "Api:MaxStarts")]
    [InlineData("POST /v1/datasets?decimal=comma", "date,close\n2020-01-01,1.5\n", 422, "decimal comma")]
    [InlineData("POST /v1/datasets", "date,close\n2020-01-01,x\n", 422, "row 2")]
    [InlineData("PUT /v1/instruments/A/fits/black-scholes/current", "{}", 400, "version")]
    [InlineData("PUT /v1/instruments/A/fits/black-scholes/current", """{ "version": 9 }""", 404, "no version 9")]
    [InlineData("POST /v1/prune", """{ "jobs": "-1d" }""", 400, "such as 30d")]
    [InlineData("GET /v1/instruments/A/" + Price + "NaN", null, 400, "finite numbers")]
    [InlineData("GET /v1/instruments/A/" + Price + "1&tpye=put", null, 400, "Did you mean 'type'?")]
    [InlineData("GET /v1/instruments/A/" + Price + "1&type=1", null, 400, "call or put")]
    [InlineData("GET /v1/instruments/A/" + Price, null, 400, "'strike' is required")]
    [InlineData("GET /v1/instruments/Z/" + Price + "1", null, 404, "Unknown instrument")]
    [InlineData("GET /v1/jobs/none", null, 404, "Unknown job")]
    [InlineData("PATCH /v1/jobs", null, 405, "There is no PATCH")]
    [InlineData("GET /nothing", null, 404, "lists the routes")]
    public async Task ABadRequest_GetsProblemDetailsWithItsCause(string line, string body, int status, string cause)
    {
        var reply = (await Server.SendAsync(line, body)).Expect(status);

        Assert.Equal("application/problem+json", reply.Message.Content.Headers.ContentType.MediaType);
        Assert.Contains(cause, (string)reply.Json["detail"]);
    }

    [Theory]
    [InlineData("black-scholes")]
    [InlineData("cev")]
    [InlineData("tri")]
    public async Task ASinglePrice_IsByteForByteThatOfTheGeneralRoute(string model)
    {
        await Server.CalibrateAsync("Q", TestServer.Chain(0.2), model);
        var queries =
            from strike in new[] { "100", "87.5", "1", "9999", "-1" }
            from maturity in new[] { "0.3", "20d", "0", "-1", "500", "2030-01-01" }
            from terms in new[] { "", "&type=put", "&type=put&exercise=american" }
            select $"GET /v1/instruments/Q/price?model={model}&strike={strike}&maturity={maturity}{terms}";

        foreach (var query in queries)
        {
            Assert.Equal((await Server.SendAsync($"{query}&seed=1")).Text, (await Server.SendAsync(query)).Text);
        }
    }

    [Fact]
    public async Task ARequestOverALimit_IsRefused()
    {
        var contracts = string.Join(',', Enumerable.Repeat("""{ "strike": 1, "maturity": 1 }""", 101));

        Assert.Contains("at most 100 contracts", (await Server.SendAsync("POST /v1/prices", $"{{{Batch}[{contracts}]}}")).Expect(422).Text);
        (await Server.SendAsync("POST /v1/jobs", new string(' ', 200_000), ("Expect", "100-continue"))).Expect(413);
    }

    [Fact]
    public async Task RiskAndHedges_AreAnsweredFromAStoredFit_WithinTheLimits()
    {
        const string Option = """ "strike": 100, "maturity": 0.5, "quantity": 1 """;
        const string Hedge = $$""" "command": "hedge", "instrument": "A", "model": "black-scholes", "options": [{{{Option}}}] """;
        const string Risk = $$""" "command": "risk", "models": ["black-scholes"], "positions": [{ "instrument": "A", {{Option}}}] """;

        var risk = (await Server.SendAsync("POST /v1/answers", $"{{{Risk}}}")).Expect(200).Json;
        var hedge = (await Server.SendAsync("POST /v1/answers", $$"""{{{Hedge}}, "paths": 0 }""")).Expect(200).Json;

        Near.Relative((double)hedge["premium"], (double)risk["value"], 1e-9);
        var tooMany = await Server.SendAsync("POST /v1/jobs", $$"""{{{Hedge}}, "hedges": [5, 99999] }""");
        Assert.Contains("MaxSteps", tooMany.Expect(422).Text);
    }

    [Fact]
    public async Task AnIdempotencyKey_MakesARetrySafe()
    {
        var request = await Server.CalibrationAsync("retried", TestServer.Chain(0.2), "black-scholes");
        var key = ("Idempotency-Key", "nightly 2024-11-29");

        var replies = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Server.SendAsync("POST /v1/jobs", request, key)));

        await Server.WaitAsync(Assert.Single(replies.DistinctBy(reply => reply.Expect(202).Message.Headers.Location)));
        Assert.Single((await Server.SendAsync("GET /v1/instruments/retried/fits")).Json["fits"].AsArray());
        Assert.Contains(
            "different request",
            (await Server.SendAsync("POST /v1/jobs", request.Replace("black-scholes", "cev"), key)).Expect(422).Text);
    }

    [Theory]
    [InlineData("Host", "rebound.example", 403)]
    [InlineData("Origin", "http://other.example", 403)]
    [InlineData("Origin", "http://127.0.0.1:1", 403)]
    [InlineData("Origin", "null", 403)]
    [InlineData("Sec-Fetch-Site", "cross-site", 403)]
    [InlineData("Sec-Fetch-Site", "same-origin", 200)]
    [InlineData("Host", "localhost", 200)]
    public async Task AWebPage_CannotDriveTheServer(string header, string value, int status) =>
        (await Server.SendAsync("GET /v1/jobs", null, (header, value))).Expect(status);

    [Fact]
    public async Task AnInstrumentsName_StaysTextInEveryPage()
    {
        const string Name = "<b>\"EUR/USD\"</b>&";
        var job = await Server.CalibrateAsync(Name, TestServer.Chain(0.2), "black-scholes");
        var query = $"instrument={Uri.EscapeDataString(Name)}&model=black-scholes";

        (await Server.SendAsync($"GET /v1/instruments/{Uri.EscapeDataString(Name)}/{Price}100")).Expect(200);
        foreach (
            var page in new[]
            {
                "/",
                "/instruments",
                $"/jobs/{job["job"]}",
                $"/instrument?{query}",
                $"/fit?{query}",
                $"/price?{query}&strike=100&maturity=1",
            })
        {
            var html = (await Server.SendAsync($"GET {page}")).Expect(200).Text;
            Assert.Contains("&lt;b&gt;&quot;EUR/USD", html);
            Assert.DoesNotContain("<b>", html);
        }
    }

    [Fact]
    public async Task Commands_FindTheServerThatHoldsTheirStore_AndAnswerAsTheyDoAlone()
    {
        using var alone = new Tool();
        var file = alone.WriteCloses("fx.csv", Simulated.TwoRegimes(400));
        string[] lines =
        [
            $"calibrate {file} --model garch,hme --set experts=2 --set lags=1 --set hme.starts=8 --test-from 2000-12-01",
            "fits show --instrument fx --model hme",
            "forecast --instrument fx --model hme",
            "price --instrument fx --model garch --strike 100 --maturity 0.1 --set paths=2000",
            "fits export --instrument fx",
        ];

        foreach (var line in lines)
        {
            Assert.Equal((await alone.RunAsync(line)).Expect(0).Out, (await fixture.Tool.RunAsync(line)).Expect(0).Out);
        }

        var report = alone.Folder.PathOf("fit.html");
        (await Tool.RunAsync([.. lines[1].Split(' '), "--server", Server.Url, "--report", report])).Expect(0);
        var html = await File.ReadAllTextAsync(report);
        Assert.Contains("Probability of each regime", html);
        Assert.DoesNotMatch("<script|src=|<link rel=\"stylesheet", html);
        Assert.Contains("Did you mean 'fx'?", (await fixture.Tool.RunAsync("forecast --instrument fxx --model hme")).Expect(2).Error);
    }

    [Fact]
    public async Task TheOpenApiDocument_HasTheRoutes_AndNoDanglingReference()
    {
        var reply = (await Server.SendAsync("GET /openapi/v1.json")).Expect(200);

        Assert.NotNull(reply.Json["paths"]["/v1/jobs/{id}"]["delete"]);
        Assert.DoesNotMatch("windowCounts|poolsPerShard|startFrom|\"fault\"", reply.Json.ToJsonString());
        Assert.Contains("hme, ", reply.Json["components"]["schemas"]["CalibrateRequest"]["properties"]["models"].ToJsonString());
        var document = reply.Json;
        Assert.All(Regex.Matches(reply.Text, "\"\\$ref\":\"#/([^\"]*)\""), reference =>
            Assert.NotNull(reference.Groups[1].Value.Split('/').Aggregate(document, (node, name) => node?[name])));
    }
}
