namespace CalGrid.Client.Tests.Commands;

public sealed class SimulateCommandTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task SimulatedPaths_AreReadBackAsInstruments_AndRefittedFromAWarmStart()
    {
        var file = _tool.Folder.PathOf("paths.csv");
        const string Model = "--model garch --param omega=3e-6 --param alpha=0.08 --param beta=0.9";

        (await _tool.RunAsync($"simulate {Model} --paths 2 --set steps=4000 --out", file)).Expect(0);
        var fits = (await _tool.RunAsync("calibrate --model garch --json", file)).Expect(0).Json["fits"];
        var again = (await _tool.RunAsync("calibrate --model garch --warm-start --json", file)).Expect(0).Json["fits"];

        Assert.Equal("simulated-2", (string)fits[1]["instrument"]);
        Near.Absolute(0.9, (double)fits[1]["parameters"]["beta"], 4 * (double)fits[1]["standardErrors"]["beta"]);
        Assert.Equal(1, (int)again[1]["diagnostics"]["estimation"]["warmStartVersion"]);
    }

    [Fact]
    public async Task TheTickSample_IsFittedAndPricedByBothTradeModels()
    {
        (await _tool.RunAsync("calibrate --model acd-acb,ctrw", Repository.Sample("simulated_trades.csv"))).Expect(0);

        var run =
            await _tool.RunAsync("price --instrument simulated --model acd-acb,ctrw --spot 100 --strike 100 --maturity 23400s --json");
        var shown = await _tool.RunAsync("fits show --instrument simulated --model acd-acb");

        Assert.All(run.Expect(0).Json["prices"].AsArray(), price => Assert.InRange((double)price["impliedVolatility"], 0.2, 0.8));
        Assert.Contains("Ljung-Box", shown.Expect(0).Out);
    }

    [Fact]
    public async Task DailyClosesThatCarryTheirTime_AreStillASeries_ButTradesAreNot()
    {
        var closes = _tool.Folder.Write(
            "closes.csv", ["time,price", .. Tool.CloseRows(Simulated.Normal(100)).Select(row => row.Replace(",", "T16:00:00,"))]);

        (await _tool.RunAsync("calibrate --model gaussian", closes)).Expect(0);
        var refused = await _tool.RunAsync("calibrate --model gaussian", Repository.Sample("simulated_trades.csv"));

        Assert.Contains("this data is trades", refused.Expect(1).Error);
    }

    [Fact]
    public async Task PricingErrors_AreShownByMoneyness()
    {
        var chain = Repository.Sample("sp500_1995_implied_vols.csv");
        (await _tool.RunAsync("calibrate --model black-scholes --instrument spx", chain)).Expect(0);

        var run = await _tool.RunAsync("pricing-errors --model black-scholes --instrument spx --set max-moneyness=0.1", chain);

        Assert.Matches(@"\n +1\.05 +\d+ +\d+\.\d\d", run.Expect(0).Out);
    }
}
