namespace CalGrid.Client.Tests.Commands;

public sealed class ForecastStudyCommandTests : IDisposable
{
    private static readonly double[] Returns = Simulated.TwoRegimes(700);

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task CompareAndBacktest_GiveJsonAndReports()
    {
        var (file, report) = (_tool.WriteCloses("x.csv", Returns), _tool.Folder.PathOf("report.html"));

        var compared = await _tool.RunAsync("compare --model gaussian,hme:experts=2:lags=1 --set starts=4 --json --report", report, file);

        Assert.Equal("hme:experts=2:lags=1", (string)compared.Expect(0).Json["leaderboard"][0]["model"]);
        Assert.Contains("the starts against the other models", await File.ReadAllTextAsync(report));

        var tested = await _tool.RunAsync("backtest --model garch --window 300 --refit 200 --json --report", report, file);

        Assert.Equal(399, (int)tested.Expect(0).Json["densityModels"][0]["observations"]);
        Assert.Contains("Exceptions so far", await File.ReadAllTextAsync(report));
    }

    [Fact]
    public async Task AFitWithAnInputColumn_IsUpdatedForecastAndDecoded()
    {
        // The column foretells the next return, but for one missing cell.
        string[] rows = [.. Tool.CloseRows(Returns[..699]).Select((row, day) => $"{row},{(day == 50 ? "" : Returns[day + 1])},text")];
        const string Headings = "date,close,Signal,note";
        var (file, csv) = (_tool.Folder.Write("x.csv", [Headings, .. rows[..600]]), _tool.Folder.PathOf("regimes.csv"));
        const string Settings = "--set experts=1 --set lags=0 --set starts=2 --set inputs=signal";

        var fit = (await _tool.RunAsync($"calibrate --model hme {Settings} --json", file)).Expect(0).Json["fits"][0];
        (await _tool.RunAsync("update --instrument x", _tool.Folder.Write("new.csv", [Headings, .. rows[600..]]))).Expect(0);
        var forecast = (await _tool.RunAsync("forecast --instrument x --model hme --steps 3 --paths 1000 --json")).Expect(0).Json;
        (await _tool.RunAsync("regimes --instrument x --model hme --out", csv)).Expect(0);

        Near.Absolute(0.01, (double)fit["parameters"]["coefficients"][0][0], 0.001);
        Assert.Equal((2, 3), ((int)forecast["version"], (int)forecast["horizons"][0]["steps"]));
        Near.Absolute(Returns[699] / 100, (double)forecast["mean"], 0.001);
        Assert.Equal("time,return,mostLikely,predicted[1],filtered[1],smoothed[1]", File.ReadLines(csv).First());
    }
}
