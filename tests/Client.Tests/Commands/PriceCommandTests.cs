namespace CalGrid.Client.Tests.Commands;

public sealed class PriceCommandTests : IDisposable
{
    private const string TableI = "price --model tri --param sigma1=0.01 --param intensity=100 --spot 100 --rate 0.08";

    private readonly Tool _tool = new();

    [Fact]
    public async Task SmallRequest_IsAnsweredWithoutASiloOrAStore()
    {
        var run = (await _tool.RunAsync($"{TableI} --strike 95,100,105 --maturity 0.25 --json")).Expect(0);

        Near.Each([7.047, 3.112, 0.888], run.Json["prices"].AsArray().Select(row => (double)row["price"]), 0.0011);
        Assert.Null(run.Json["job"]);
        Assert.False(Directory.Exists(_tool.Store));
    }

    [Fact]
    public async Task LargeBatch_RunsAsAJobAndGivesThePricesOfSingleRequests()
    {
        var rows = Enumerable.Range(0, 4000).Select(row => $"{90 + (row % 21)},{30 + (row % 7)}d,{(row % 2 == 0 ? "C" : "put")},american");
        var file = _tool.Folder.Write("contracts.csv", ["Strike,Maturity,Type,Exercise", .. rows]);

        var batch = (await _tool.RunAsync($"{TableI} --json --contracts", file)).Expect(0).Json;
        var single = (await _tool.RunAsync($"{TableI} --strike 99 --maturity 32d --type put --exercise american --json")).Expect(0).Json;

        Assert.NotNull(batch["job"]);
        Assert.Equal(single["prices"][0].ToJsonString(), batch["prices"][9 + (21 * 100)].ToJsonString());
    }

    [Theory]
    [InlineData("--strike 100", "both --strike and --maturity")]
    [InlineData("--strike 100 --maturity soon", "days (30d)")]
    [InlineData("--strike 100 --maturity 2020-01-17 --valuation-date 2020-02-03", "expired on 2020-01-17")]
    [InlineData("--strike 100 --maturity 1 --version 2", "Name its instrument")]
    [InlineData("--strike 100 --maturity 1 --set stps=5", "Did you mean 'steps'")]
    public async Task Mistake_IsExplained(string flags, string cause) =>
        Assert.Contains(cause, (await _tool.RunAsync($"{TableI} {flags}")).Expect(2).Error);

    [Fact]
    public async Task ExoticTerms_AreTheSameAsFlagsAndAsColumns()
    {
        const string Flat = "price --model black-scholes --param sigma=0.2 --spot 100 --rate 0.03 --json";
        (string Row, string Flags)[] contracts =
        [
            ("100,1,put,,Down-and-out,85,30d,,,", "--strike 100 --type put --payoff down-and-out --barrier 85 --every 30d"),
            (",1,put,,lookback,,,,104,", "--type put --payoff lookback --extreme 104"),
            ("100,1,put,bermudan,,,,0.25 180d,,", "--strike 100 --type put --exercise bermudan --dates 0.25,180d"),
            (",1,call,,forward-start,,,,,90d", "--payoff forward-start --start 90d"),
            ("100,1,call,,,,,,,", "--strike 100"),
        ];
        var file = _tool.Folder.Write(
            "exotics.csv", ["strike,maturity,type,exercise,payoff,barrier,every,dates,extreme,start", .. contracts.Select(own => own.Row)]);

        var batch = (await _tool.RunAsync($"{Flat} --contracts", file)).Expect(0).Json["prices"].AsArray();

        foreach (var (contract, row) in contracts.Zip(batch))
        {
            var single = (await _tool.RunAsync($"{Flat} --maturity 1 {contract.Flags}")).Expect(0).Json["prices"][0];
            Assert.Equal(single.ToJsonString(), row.ToJsonString());
        }
    }

    [Fact]
    public async Task BadContract_IsNamedByRowAndColumn()
    {
        var file = _tool.Folder.Write("contracts.csv", ["strike,maturity,type", "100,1,call", "100,1,straddle"]);

        Assert.Contains("row 3, column 3 (type): 'straddle'", (await _tool.RunAsync($"{TableI} --contracts", file)).Expect(2).Error);
    }

    [Fact]
    public async Task SampleChain_IsFittedAndThenPricedFrom()
    {
        var (errors, chain) = (_tool.Folder.PathOf("errors.csv"), Repository.Sample("sp500_1995_implied_vols.csv"));
        var calibration = "calibrate --model black-scholes,etri --instrument SPX --set etri.starts=4 --json --quote-errors";

        var fits = (await _tool.RunAsync(calibration, errors, chain)).Expect(0).Json["fits"];
        var price = (await _tool.RunAsync("price --instrument SPX --model etri --strike 590 --maturity 1 --json")).Expect(0)
            .Json["prices"][0];

        Assert.True((double)fits[1]["rmse"] < 0.8 * (double)fits[0]["rmse"]);
        Assert.Equal(1, (int)price["version"]);
        Assert.Contains(File.ReadLines(errors), line => line.StartsWith("SPX,etri,1,,1,590,put,", StringComparison.Ordinal));
        Near.Absolute(0.138, (double)price["impliedVolatility"], 0.015);
    }

    [Fact]
    public async Task Backtest_ScoresAFileOfSeveralDays()
    {
        var rows = from day in Enumerable.Range(1, 3)
                   from strike in new[] { 95, 100, 105 }
                   select $"2024-03-0{day},2024-06-21,{strike},{20 + day},{100 + day}";
        var file = _tool.Folder.Write("vols.csv", ["quote_date,expiry,strike,implied_vol,underlying", .. rows]);

        var run = (await _tool.RunAsync("backtest --model black-scholes --rate 0.03 --rebalance-days 1 --json", file)).Expect(0);

        // Volatility rises by a point a day, and a point is worth about 0.2.
        var test = run.Json["quoteModels"][0];
        Assert.Contains("read as percent", run.Error);
        Assert.InRange((double)test["nextDay"]["errors"]["me"], -0.22, -0.18);
        Assert.Equal(3, (int)test["hedging"].AsArray()[^1]["hedges"]);
    }

    public void Dispose() => _tool.Dispose();
}
