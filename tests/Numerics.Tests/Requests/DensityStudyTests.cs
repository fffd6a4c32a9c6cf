using System.Text.Json;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models.Pool;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tests.Models;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Tests.Requests;

/// <summary>Comparisons, rolling backtests, pools and updates, as a user asks for them.</summary>
public sealed class DensityStudyTests
{
    private static readonly double[] Returns =
        [.. new Study("garch", "shocks=t omega=2e-6 alpha=0.12 beta=0.86 nu=5").Simulate(1500).Paths[0].Returns];

    private readonly LocalRunner _runner = new();

    [Fact]
    public void Compare_RanksTheTrueModelFirst_AndScoresAsACalibrationDoes()
    {
        InstrumentData[] data = [Data("a", Returns), Data("b", Returns[300..]), Data("flat", new double[1500])];

        var result = _runner.Run(new CompareRequest(data, ["gaussian", "GARCH:shocks=t"]) { TestFrom = Simulated.Day(600) });

        Assert.Equal((JobStatus.Partial, 2), (result.Status, result.Failures.Count));
        Assert.Equal(
            ("garch:shocks=t", 2, 2), (result.Leaderboard[0].Model, result.Leaderboard[0].Wins, result.Leaderboard[0].Beats["gaussian"]));
        Assert.True(result.DieboldMariano[0] is { Model: "garch:shocks=t", LogScore.PValue: < 0.01, Crps.Statistic: > 0 });
        Assert.True(result.Scores[0].LjungBox[1].PValue < 1e-4 && result.Scores[1].LjungBox[1].PValue > 0.01);
        Near.Absolute(1, result.Scores[0].NormalizedSquaredError, 1e-12);
        var fit = _runner.Run(new CalibrateRequest(data[..1], ["gaussian"]) { TestFrom = Simulated.Day(600) }).Fits[0];
        Near.Absolute(fit.Test.MeanLogScore, result.Scores[0].MeanLogScore, 1e-12);
        CheckRoundTrip(result);
    }

    [Fact]
    public void Compare_WithoutDates_ScoresTheLastThird() => Assert.Equal(
        500, _runner.Run(new CompareRequest([new("x", _runner.AddDataset(Study.Undated(Returns)))], ["gaussian"])).Scores[0].Observations);

    [Theory]
    [InlineData("cev", "does not forecast a density")]
    [InlineData("garch:shoks=t", "shocks")]
    [InlineData("garch:t", "written as in")]
    [InlineData("garch:shocks=cauchy", "must be one of")]
    public void Compare_RefusesABadModel(string model, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => _runner.Run(new CompareRequest([Data("x", Returns)], [model]))).Message);

    [Theory]
    [InlineData(false, 400)]
    [InlineData(true, 0)]
    public void Backtest_FitsEachWindowToTheReturnsBeforeIt(bool expanding, int firstOfSecond)
    {
        var result = _runner.Run(
            new BacktestRequest([Data("x", Returns)], ["gaussian"]) { Window = 500, Refit = 400, Expanding = expanding });

        var test = result.DensityModels.Single();
        Assert.Equal([400, 400, 200], test.Windows.Select(window => window.Forecasts));
        Assert.Equal(Returns[500..], test.Steps.Select(step => step.Return));
        var (mean, deviation) = (Returns[firstOfSecond..900].Average(), Returns[firstOfSecond..900].PopulationStandardDeviation());
        Near.Relative((2.3263478740 * deviation) - mean, test.Steps[400].ValueAtRisk[1], 1e-9);
        Near.Relative((2.6652142203 * deviation) - mean, test.Steps[400].ExpectedShortfall[1], 1e-9);
        Assert.Equal(test.Steps.Count(step => step.Pit < 0.01), test.Risk[1].Exceptions);
        CheckRoundTrip(result);
    }

    [Fact]
    public void Backtest_ReportsAFailedWindow_AndRunsWindowsAlone()
    {
        double[] halted = [.. Returns.Select((value, step) => step is >= 300 and < 600 ? 0 : value)];
        var request = new BacktestRequest([Data("x", halted), Data("short", Returns[..100])], ["gaussian"]) { Window = 300, Refit = 300 };

        var (all, alone) = (_runner.Run(request), _runner.Run(request with { OnlyWindows = [3] }));

        Assert.Equal([1, 3, 4], all.DensityModels.Single().Windows.Select(window => window.Window));
        Assert.StartsWith("Window 2: The series is constant", all.Failures[0].Reason);
        Assert.Contains("--window", all.Failures[1].Reason);
        Assert.Equal(all.DensityModels[0].Windows[1], alone.DensityModels[0].Windows.Single());
    }

    [Fact]
    public void Pool_WeighsTheTrueModelMost_AndLeavesOutOneThatFails()
    {
        var settings = new Dictionary<string, string> { ["members"] = "gaussian,garch:shocks=t,hme:inputs=absent" };

        var fit = _runner.Run(new CalibrateRequest([Data("x", Returns)], ["pool"]) { Settings = settings }).Fits.Single();

        Assert.True(fit.Parameters["weight"].ToVector() is [< 0.25, > 0.75]);
        Assert.StartsWith("hme:inputs=absent is left out", fit.Warnings.Single());
    }

    [Fact]
    public void PoolWeights_FindTheSharesOfAMixture()
    {
        double[] values = [.. Simulated.Normal(5000).Select((shock, step) => step % 4 == 0 ? 5 * shock : shock)];
        double[] Scores(double deviation) => [.. values.Select(value => MathNet.Numerics.Distributions.Normal.PDFLn(0, deviation, value))];

        Near.Each([0.75, 0.25], PoolWeights.Learn([Scores(1), Scores(5)]), 0.02);
    }

    [Fact]
    public void Update_ContinuesFromTheStoredClose_AndRefusesAGap()
    {
        var level = 100.0;
        double[] closes = [.. Returns.Select(value => level *= Math.Exp(value))];
        InstrumentData[] Rows(string name, Range rows) =>
            [new(name, _runner.AddDataset(new Series(Simulated.Daily(closes).Times[rows], [.. closes[rows]])))];
        _runner.Run(new CalibrateRequest(Rows("x", ..1000), ["garch"]));
        _runner.Run(new CalibrateRequest(Rows("whole", ..1001), ["garch"]) { TestFrom = Simulated.Day(1000) });

        Assert.Contains("Give the rows between", _runner.Run(new UpdateRequest(Rows("x", 1100..))).Failures.Single().Reason);
        Assert.Equal(closes[1000], _runner.Run(new UpdateRequest(Rows("x", 1000..1001))).Fits.Single().Spot);
        Assert.Equal(_runner.Run(new ForecastRequest("whole", "garch")).Risk, _runner.Run(new ForecastRequest("x", "garch")).Risk);
        Assert.True(_runner.Run(new UpdateRequest(Rows("x", ..1001))) is { Status: JobStatus.Completed, Fits: [], Warnings: [_] });
        Assert.Throws<InputException>(() => _runner.Run(new UpdateRequest(Rows("unknown", ..1001))));
    }

    private InstrumentData Data(string name, double[] returns) => new(name, _runner.AddDataset(Simulated.Daily(returns)));

    private void CheckRoundTrip<TResult>(TResult result)
        where TResult : Result
    {
        var json = JsonSerializer.Serialize(result, Json.Document);
        var read = JsonSerializer.Deserialize<TResult>(json, Json.Document);

        Assert.Equal(json, JsonSerializer.Serialize(read, Json.Document));
        Assert.NotEmpty(read.Report(_runner).SelectMany(section => section.Charts));
        Assert.All(read.Describe().Append(read.Export()), table => Assert.Equal(table.Columns.Count, table.Rows.First().Count));
    }
}
