namespace CalGrid.Client.Tests.Commands;

public sealed class InspectCommandTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task AChain_ShowsItsArbitrage_AndTheRepairCanBeWritten()
    {
        string[] rows = ["90,1,call,13,100,0", "100,1,call,9,100,0", "110,1,call,4,100,0"];
        var (file, repairs) = (
            _tool.Folder.Write("chain.csv", ["strike,maturity,type,price,spot,rate", .. rows]),
            _tool.Folder.PathOf("out.csv"));

        var day = (await _tool.RunAsync("inspect --json", file, "--repairs", repairs)).Expect(0).Json["instruments"][0]["arbitrage"][0];

        Assert.Equal((false, "butterfly"), ((bool)day["arbitrageFree"], (string)day["violations"][0]["kind"]));
        Near.Absolute(0.5, (double)day["violations"][0]["size"], 1e-9);
        Assert.StartsWith("chain,,1,100,call,9,8.", File.ReadAllLines(repairs)[1]);
        Assert.Contains("butterfly", (await _tool.RunAsync("inspect", file)).Expect(0).Out);
    }

    [Fact]
    public async Task Inspect_ShowsTheReading_AndMakesNoStore()
    {
        var file = _tool.Folder.Write("x.csv", ["Date;Close;Adj Close", "15.01.2024;2;2,5", "14.01.2024;-;-", "12.01.2024;1;1,5"]);

        var run = (await _tool.RunAsync("inspect --json", file)).Expect(0);

        Assert.Equal(("series", 2, 1), ((string)run.Json["kind"], (int)run.Json["observations"], (int)run.Json["missing"]));
        Assert.Equal("""{"time":"2024-01-12","value":1.5}""", run.Json["first"].ToJsonString());
        Assert.Contains("'Adj Close' is read", (string)Assert.Single(run.Json["notes"].AsArray()));
        Assert.Contains("skipped 1 row", run.Error);
        Assert.Contains("column 2 (Close)", (await _tool.RunAsync("inspect --column close", file)).Expect(0).Out);
        Assert.Contains("--decimal takes point|comma", (await _tool.RunAsync("inspect --decimal x", file)).Expect(2).Error);
        Assert.False(Directory.Exists(_tool.Store));
    }

    [Fact]
    public async Task ABadSecondFile_LeavesTheStoreUntouched()
    {
        var (good, bad) = (_tool.WriteCloses("a.csv", Simulated.Normal(50)), _tool.Folder.Write("b.csv", ["date,close", "2024-01-12,1x"]));

        var run = (await _tool.RunAsync("calibrate --model gaussian", good, bad)).Expect(2);

        Assert.Contains("b.csv, row 2, column 2 (close)", run.Error);
        Assert.False(Directory.Exists(_tool.Store));
    }

    [Fact]
    public async Task ARequestFile_GivesReadingFlagsBesideItsPath_AndWarningsAreRepeated()
    {
        var rows = Tool.CloseRows(Simulated.Normal(50)).Select(row => row.Replace(",", ",1,")).ToList();
        _tool.Folder.Write("wide.csv", ["date,close,mine", .. rows, rows[^1]]);
        var input = """{ "instrument": "x", "dataset": "wide.csv", "read": { "column": 3 } }""";
        var request = _tool.Folder.Write(
            "r.json", [$$"""{ "command": "calibrate", "instruments": [{{input}}], "models": ["gaussian"] }"""]);

        var run = (await _tool.RunAsync("run --json", request)).Expect(0);

        Assert.Equal(49, (int)run.Json["fits"][0]["observations"]);
        Assert.Contains("skipped 1 repeated row", run.Error);
    }

    [Fact]
    public async Task Contracts_AreReadInAnyDialect()
    {
        const string Price = "price --model black-scholes --param sigma=0.2 --spot 100 --rate 0 --valuation-date 2024-01-02 --json";
        var tidy = _tool.Folder.Write("a.csv", ["strike,maturity,type", "95.5,0.25,put", "100,30d,call", "100,2024-03-01,call"]);
        var saved = _tool.Folder.Write("b.csv", ["Book", "Basispreis;Laufzeit;Typ", "95,5;0,25;P", "100;30d;C", "100;01/03/2024;C"]);

        Assert.Equal(
            (await _tool.RunAsync($"{Price} --contracts", tidy)).Expect(0).Out,
            (await _tool.RunAsync($"{Price} --date-format dmy --contracts", saved)).Expect(0).Out);
    }
}
