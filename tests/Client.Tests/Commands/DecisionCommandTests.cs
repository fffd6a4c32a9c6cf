namespace CalGrid.Client.Tests.Commands;

/// <summary>hedge, risk and optimize.</summary>
public sealed class DecisionCommandTests : IDisposable
{
    private const string Given = "instrument,type,strike,maturity,quantity,spot,volatility";

    private static readonly string Rates = Repository.Sample("fx8_daily.csv");

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task TheSamples_RunFromStoredFits_AndDrawTheirReports()
    {
        var report = _tool.Folder.PathOf("report.html");
        (await _tool.RunAsync("calibrate --model gaussian", Rates)).Expect(0);

        var risk = (await _tool.RunAsync("risk --json --report", report, Repository.Sample("fx_book.csv"))).Expect(0).Json;
        Assert.Contains("Repriced scenarios against delta-gamma", File.ReadAllText(report));
        var hedge = (await _tool.RunAsync("hedge --instrument GBPUSD --strike 1.27 --maturity 30d --paths 2000 --json --report", report))
            .Expect(0)
            .Json;
        Assert.Contains("Success by safety multiple", File.ReadAllText(report));
        var misspelt = await _tool.RunAsync("risk", _tool.Folder.Write("book.csv", ["instrument,quantity", "EURUSD,1", "GBPUDS,2"]));
        var unfitted = await _tool.RunAsync("risk --model garch", Repository.Sample("fx_book.csv"));

        Near.Relative(43_480, (double)risk["valueAtRisk"], 0.02);
        Assert.InRange((int)risk["revaluationsSaved"], 9000, 9800);
        Assert.Equal(("gaussian", 21), ((string)hedge["dynamics"], (int)hedge["trackingErrors"][0]["hedges"]));
        Assert.Contains("book.csv, row 3: Unknown instrument 'GBPUDS'. Did you mean 'GBPUSD'?", misspelt.Expect(2).Error);
        Assert.Contains("fx_book.csv, row 2: 'EURUSD' has no garch fit", unfitted.Expect(2).Error);
    }

    [Fact]
    public async Task ACurve_GivesTheRateOfEachMaturity()
    {
        var curve = _tool.Folder.Write("curve.csv", ["maturity,zero", "1,0.02", "2,0.05"]);
        var book = _tool.Folder.Write("book.csv", [Given, "A,call,100,2,1,100,0.2"]);

        var risk = await _tool.RunAsync("risk --json --curve", curve, book);
        var hedge = await _tool.RunAsync("hedge --paths 0 --hedges 1 --json --curve", curve, book);

        Near.Each([16.12678, 16.12678], [(double)risk.Expect(0).Json["value"], (double)hedge.Expect(0).Json["premium"]], 1e-5);
    }

    [Fact]
    public async Task ASearch_GivesTheSameAnswerOnAnyThreads()
    {
        var (report, line) = (_tool.Folder.PathOf("report.html"), "optimize --from 2021-01-01 --test-from 2022-01-01 --max-names 3 --json");

        var one = (await _tool.RunAsync($"{line} --threads 1 --report", report, Rates)).Expect(0).Json["portfolios"];
        var two = (await _tool.RunAsync($"{line} --threads 2", Rates)).Expect(0).Json["portfolios"];

        Assert.Equal(one.ToJsonString(), two.ToJsonString());
        Assert.Equal(("optimal", 3), ((string)one[0]["status"], one[0]["holdings"].AsArray().Count));
        Assert.Contains("Out of sample", File.ReadAllText(report));
    }

    [Fact]
    public async Task AScenarioFile_IsSolved_OrReportedInfeasible()
    {
        var file =
            _tool.Folder.Write("scenarios.csv", ["scenario,risky,safe,benchmark,probability", "up,1.1,1,10.2,0.5", "down,0.9,1,9.8,0.5"]);

        var solved = (await _tool.RunAsync("optimize --budget 10 --min-trade 3 --json --scenario-file", file)).Expect(0).Json;
        var clash = (await _tool.RunAsync("optimize --budget 10 --min-trade 6 --min-names 2 --json --scenario-file", file)).Expect(1).Json;

        Near.Absolute(9.9, (double)solved["portfolios"][0]["objective"], 1e-9);
        Assert.Equal(("failed", "infeasible"), ((string)clash["status"], (string)clash["portfolios"][0]["status"]));
    }

    [Fact]
    public async Task ACovarianceFile_IsReadByItsNames()
    {
        var book = _tool.Folder.Write("book.csv", ["Ticker;Shares;Spot;Side", "A;1;100;buy", "B;2;50;sell"]);
        var matrix = _tool.Folder.Write("covariance.csv", [",B,A", "A,0.03,0.04", "B,0.09,0.03"]);

        var run = await _tool.RunAsync("risk --method delta-gamma --horizon 0.0252d --json --covariance", matrix, book);

        Near.Relative(Math.Sqrt(0.04 + 0.09 - 0.06), (double)run.Expect(0).Json["deltaGamma"]["standardDeviation"], 1e-4);
    }

    [Theory]
    [InlineData("risk", "A,stock,,,ten,,", "row 3, column 5 (quantity): 'ten'")]
    [InlineData("risk", "A,digital,100,1,5,,0.2", "row 3, column 2 (type): 'digital' is not call, put or underlying")]
    [InlineData("risk", "A,call,,1,5,,0.2", "row 3: An option needs a strike")]
    [InlineData("risk", "A,put,90,1,5,,20", "row 3: The volatility is a decimal")]
    [InlineData("risk", "A,stock,,,5,101,", "row 3: the spot of 'A' is 101, but 100")]
    [InlineData("risk", "B,stock,,,5,50,0.3", "row 2: 'A' has no history for the covariance")]
    [InlineData("risk --valuation-date 2024-01-02", "A,put,90,2023-12-15,5,,0.2", "row 3: The option expired on 2023-12-15")]
    [InlineData("risk --horizon 0.04", "A,stock,,,5,,", "--horizon takes trading days")]
    [InlineData("risk --model vasicek", "B,call,1,1,5,,", "vasicek is a model of interest rates")]
    [InlineData("risk --confidence 99", "A,stock,,,5,,", "The confidence lies from 0.5")]
    [InlineData("hedge", "A,put,90,0.5,5,,", "row 3: A hedged book has one expiry")]
    [InlineData("hedge", "B,put,90,1,5,,", "row 3: a hedged book has one instrument")]
    [InlineData("hedge", "A,stock,,,5,,", "row 3: a hedged book holds only options")]
    public async Task AFaultyBook_IsRefusedByItsRow(string line, string row, string message)
    {
        var run = await _tool.RunAsync(line, _tool.Folder.Write("book.csv", [Given, "A,call,100,1,10,100,0.2", row]));

        Assert.Contains(message, run.Expect(2).Error);
    }

    [Fact]
    public async Task FitsOfDifferentDays_GiveOneSpot_AndAShareWithASpotStillTakesItsFitsVolatility()
    {
        (await _tool.RunAsync("calibrate --model garch --instrument EURUSD --from 2020-01-01 --to 2023-06-01", Rates)).Expect(0);
        var fits = (await _tool.RunAsync("calibrate --model gaussian --json", Rates)).Expect(0).Json["fits"].AsArray();
        var mixed = _tool.Folder.Write("mixed.csv", ["instrument,quantity,model", "EURUSD,1,garch", "EURUSD,1,gaussian"]);
        var spotted = _tool.Folder.Write("spotted.csv", ["instrument,quantity,spot", "EURUSD,1,1.1", "GBPUSD,1,1.3"]);

        var positions = (await _tool.RunAsync("risk --json", mixed)).Expect(0).Json["positions"].AsArray();
        var correlated = (await _tool.RunAsync("risk --json --correlation 0.5 --model gaussian", spotted)).Expect(0).Json;

        var latest = (double)fits.Single(fit => (string)fit["instrument"] == "EURUSD")["spot"];
        Assert.Equal([latest, latest], positions.Select(position => (double)position["price"]));
        Assert.Equal(2.4, (double)correlated["value"], 12);
    }

    [Fact]
    public async Task ARowOutranksAFlag_AndAnotherInstrumentIsRefused()
    {
        var book = _tool.Folder.Write("book.csv", [$"{Given},rate", "A,call,100,1,1,100,0.2,0.05"]);

        var hedge = await _tool.RunAsync("hedge --paths 0 --hedges 1 --rate 0 --json", book);

        Near.Absolute(10.45058, (double)hedge.Expect(0).Json["premium"], 1e-5);
        Assert.Contains("The book is on 'A'", (await _tool.RunAsync("hedge --instrument B", book)).Expect(2).Error);
    }

    [Fact]
    public async Task RulesThatCannotFillTheBudget_AreNamed_AndLotsNeedPrices()
    {
        var rows = Enumerable
            .Range(0, 120)
            .Select(row => $"2020-{1 + (row / 40):D2}-{1 + (row / 2 % 20):D2},S{row % 2},{Math.Sin(row) / 100}");
        var returns = _tool.Folder.Write("returns.csv", ["date,symbol,return", .. rows]);

        var capped = await _tool.RunAsync("optimize --from 2023-01-01 --max-names 2 --max-weight 0.4", Rates);

        Assert.Contains("With max-weight 0.4, 2 names cannot fill it", capped.Expect(0).Error);
        Assert.Contains("no prices", (await _tool.RunAsync("optimize --kind returns --lot 100", returns)).Expect(2).Error);
    }
}
