using System.Text.Json.Nodes;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Tests.Commands;

public sealed class CalibrateCommandTests : IDisposable
{
    private const string Small = "--set experts=2 --set lags=1 --set hme.starts=8";

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Calibrate_RanksModels_AndStoresFitsThatOtherCommandsUse()
    {
        var file = _tool.WriteCloses("fx.csv", Simulated.TwoRegimes(1500));

        var ranking = (await _tool.RunAsync($"calibrate --model gaussian,hme --test-from 2003-01-01 {Small}", file)).Expect(0);
        var second = (await _tool.RunAsync($"calibrate --model hme --json {Small} --out", _tool.Folder.PathOf("fits.csv"), file))
            .Expect(0)
            .Json;

        Assert.Matches(@"ranked out of sample[\s\S]*fx +1 +hme[\s\S]*fx +2 +gaussian", ranking.Out);
        var fit = second["fits"][0];
        Assert.Equal(
            ("completed", "fx", 2, 1498),
            ((string)second["status"], (string)fit["instrument"], (int)fit["version"], (int)fit["observations"]));
        Assert.Contains(
            fit["parameters"]["transition"][1][0].ToJsonString(),
            await File.ReadAllTextAsync(_tool.Folder.PathOf("fits.csv")));
        Assert.True(JsonNode.DeepEquals(second, (await _tool.RunAsync($"jobs resume {second["job"]} --json")).Expect(0).Json));
        Assert.True(JsonNode.DeepEquals(fit, (await _tool.RunAsync("fits show --instrument fx --model hme --json")).Json));
        Assert.Contains("mean stay", (await _tool.RunAsync($"jobs show {second["job"]}")).Out);

        (await _tool.RunAsync("fits use --instrument fx --model hme --version 1")).Expect(0);

        var forecast = (await _tool.RunAsync("forecast --instrument fx --model hme --json")).Expect(0).Json;
        Assert.Equal(1, (int)forecast["version"]);
        Near.Absolute(1, forecast["regimeProbabilities"].AsArray().Sum(value => (double)value), 1e-12);
        Assert.Equal(3, (await _tool.RunAsync("fits list --json")).Json["fits"].AsArray().Count);
        Assert.Equal(3, (await _tool.RunAsync("fits export")).Out.Trim().Split('\n').Length);
        Assert.Equal(2, (await _tool.RunAsync("jobs list --json")).Json["jobs"].AsArray().Count);
        Assert.Contains("Did you mean 'fx'?", (await _tool.RunAsync("forecast --instrument fy --model hme")).Expect(2).Error);
    }

    [Fact]
    public async Task ABatch_FitsEachSymbolOfEachFile_AndFailsTheBadOnesAlone()
    {
        IEnumerable<string> Rows(string symbol, double[] returns) => Tool.CloseRows(returns).Select(row => $"{symbol},{row}");
        var many = _tool.Folder.Write(
            "many.csv",
            [
                "symbol,date,close",
                .. Rows("=A", Simulated.Normal(99)),
                .. Rows("FLAT", new double[99]),
                .. Rows("FEW", Simulated.Normal(12)),
            ]);
        var one = _tool.WriteCloses("one.csv", Simulated.Normal(99));

        var run = (await _tool.RunAsync("calibrate --model gaussian --json --out", _tool.Folder.PathOf("out.csv"), many, one)).Expect(1);

        Assert.Equal(["=A", "one"], run.Json["fits"].AsArray().Select(fit => (string)fit["instrument"]));
        Assert.Equal(["FLAT", "FEW"], run.Json["failures"].AsArray().Select(failure => (string)failure["instrument"]));
        Assert.Contains("error: FLAT gaussian: The series is constant", run.Error);
        Assert.StartsWith("'=A,gaussian", (await File.ReadAllLinesAsync(_tool.Folder.PathOf("out.csv")))[1]);
    }

    [Fact]
    public async Task AFitThatHasNotConverged_IsCurrentOnlyUntilOneHas()
    {
        var file = Repository.Sample("gbpusd_daily.csv");
        async Task<int> CurrentAfterAsync(int iterations)
        {
            var settings = $"--set experts=2 --set starts=4 --set iterations={iterations}";
            (await _tool.RunAsync($"calibrate --model hme --instrument A --from 2020-01-01 {settings}", file)).Expect(0);
            return (int)(await _tool.RunAsync("forecast --instrument A --model hme --json")).Expect(0).Json["version"];
        }

        Assert.Equal(1, await CurrentAfterAsync(1));
        Assert.Equal(2, await CurrentAfterAsync(2));
        Assert.Equal(3, await CurrentAfterAsync(2000));
        Assert.Equal(3, await CurrentAfterAsync(1));
    }

    [Fact]
    public async Task AServerOnAnEmbeddedStore_AppliesItsRetention()
    {
        (await _tool.RunAsync("calibrate --model gaussian", _tool.WriteCloses("one.csv", Simulated.Normal(99)))).Expect(0);

        using var server = await Api.TestServer.StartAsync(["--store", _tool.Store], ("CALGRID_RETENTION__JOBS", "0h"));

        await server.Process.PrintsAsync("Pruned 1 jobs, 0 fits");
        Assert.Empty((await server.SendAsync("GET /v1/jobs")).Expect(200).Json["jobs"].AsArray());
    }

    [Fact]
    public async Task APriceWithALooseTargetError_StartsNoSilo()
    {
        const string Price = "price --model garch --param omega=3e-6 --param alpha=0.08 --param beta=0.9 --spot 100 --strike 100";

        (await _tool.RunAsync($"{Price} --maturity 0.05 --set target-error=0.1")).Expect(0);

        Assert.False(Directory.Exists(_tool.Store));
    }

    [Theory]
    [InlineData(1e160, "too large to be a return")]
    [InlineData(1e-160, "lie within 1E-14")]
    public async Task ReturnsOfAnImpossibleSize_AreRefused(double scale, string reason)
    {
        var file = _tool.Folder.PathOf("returns.csv");
        await File.WriteAllLinesAsync(
            file,
            ["return", .. Simulated.Normal(99).Select(value => Numerics.Serialization.Text.Of(value * scale))]);

        Assert.Contains(reason, (await _tool.RunAsync("calibrate --model gaussian", file)).Expect(1).Error);
    }

    [Theory]
    [InlineData("calibrate --model hme --instrument ..", "cannot stand in a URL")]
    [InlineData("calibrate --model hme --instrument a%2Fb", "cannot stand in a URL")]
    [InlineData("calibrate --model hmm", "Did you mean 'hme'?")]
    [InlineData("calibrate --modle hme", "Did you mean '--model'?")]
    [InlineData("calibrat --model hme", "Did you mean 'calibrate'?")]
    [InlineData("calibrate", "'--model' is required")]
    [InlineData("calibrate --model hme --from 01/02/2020", "--from takes a date such as")]
    [InlineData("calibrate --model hme --set starts", "--set takes NAME=VALUE")]
    [InlineData("calibrate --model hme --threads 0", "--threads takes a whole number")]
    [InlineData("calibrate --model hme --detach", "--detach needs a grid that outlives")]
    [InlineData("calibrate --model hme --out /no/such/folder/x.csv", "its folder does not exist")]
    [InlineData("calibrate --model hme no-such-file.csv", "there is no such file")]
    [InlineData("jobs resume", "Unknown job")]
    public async Task AMistake_IsExplained_AndLeavesNoStore(string line, string cause)
    {
        var run = (await _tool.RunAsync(line, _tool.WriteCloses("fx.csv", Simulated.Normal(50)))).Expect(2);

        Assert.Contains(cause, run.Error);
        Assert.Equal("", run.Out);
        Assert.False(Directory.Exists(_tool.Store));
    }

    [Fact]
    public async Task Run_TakesABatchWhoseLaterRequestsUseEarlierFits()
    {
        _tool.WriteCloses("fx.csv", Simulated.Normal(100));
        var batch = _tool.Folder.Write("batch.json", """
            [{ "command": "calibrate", "instruments": [{ "instrument": "x", "dataset": "fx.csv" }], "models": ["gaussian"] },
             { "command": "forecast", "instrument": "x", "model": "gaussian" }]
            """);

        var answers = (await _tool.RunAsync("run --json", batch)).Expect(0).Json;

        Assert.Equal((double)answers[0]["fits"][0]["parameters"]["mu"], (double)answers[1]["mean"]);
    }

    [Fact]
    public async Task TheGridClient_GivesTheLocalRunnersFit()
    {
        var series = Simulated.Daily(Simulated.TwoRegimes(300));
        var runner = new LocalRunner();
        await using var grid = GridClient.Embedded(_tool.Store);

        var result = await grid.RunAsync(new CalibrateRequest([new("x", grid.AddDataset(series))], ["garch"]));

        Assert.Equal(
            runner.Run(new CalibrateRequest([new("x", runner.AddDataset(series))], ["garch"])).Fits[0].LogLikelihood,
            result.Fits[0].LogLikelihood);
    }

    [Fact]
    public async Task ADamagedStore_IsNamed()
    {
        Directory.CreateDirectory(_tool.Store);
        await File.WriteAllTextAsync(Path.Combine(_tool.Store, "store.db"), new string('x', 4096));

        Assert.Contains($"The store {_tool.Store} cannot be opened", (await _tool.RunAsync("jobs list")).Expect(2).Error);
    }
}
