namespace CalGrid.Client.Tests.Commands;

public sealed class RateCommandTests : IDisposable
{
    private static readonly string Yields = Repository.Sample("treasury_yields_monthly.csv");

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task TheSamples_AreFittedValuedAndReported()
    {
        var (report, scenarios) = (_tool.Folder.PathOf("report.html"), _tool.Folder.PathOf("scenarios.csv"));
        (await _tool.RunAsync("calibrate --model hull-white,discount-curve --instrument UST --from 1990-01-01 --to 1997-05-01", Yields))
            .Expect(0);
        (await _tool.RunAsync("calibrate --model lmm --instrument USD --curve", Yields, Repository.Sample("swaption_quotes.csv")))
            .Expect(0);

        var pools = await _tool.RunAsync(
            "mortgages --instrument UST --json --report", report, "--shock-rates", scenarios, Repository.Sample("mortgage_pools.csv"));
        var deals = await _tool.RunAsync("swaptions --instrument USD --set paths=4096 --json", Repository.Sample("swaption_deals.csv"));

        Assert.Equal(("1997-05-01", 6), ((string)pools.Expect(0).Json["curveDate"], (int)pools.Json["totals"]["pools"]));
        Assert.Contains("<svg", File.ReadAllText(report));
        Assert.Equal(1 + (17 * 480), File.ReadLines(scenarios).Count());
        Assert.Equal("2022-09-01", (string)deals.Expect(0).Json["curveDate"]);
        Assert.True((double)deals.Json["prices"][1]["price"] > (double)deals.Json["prices"][0]["price"]);
    }

    [Fact]
    public async Task OnTheGrid_ADealAndAPoolHaveTheValuesThatTheyHaveInPlace_AndABadRowFailsAlone()
    {
        const string Swaptions = "swaptions --rate 0.04 --param c1=0.2 --exercise fixed-tail --set engine=chain --set paths=40000 --json";
        const string Mortgages = "mortgages --rate 0.04 --param a=0.02 --param sigma=0.01 --oas 0 --accurate --set paths=4096 --json";
        string[] deals = ["expiry,tenor", "1,2", "1,soon", "1,24"];
        string[] pools = ["coupon,burnout,months", "0.05,1,60", "0.05,-1,60", .. Enumerable.Repeat("0.05,0,12", 4)];

        foreach (var (command, member, rows) in new[] { (Swaptions, "prices", deals), (Mortgages, "pools", pools) })
        {
            var alone = (await _tool.RunAsync(command, _tool.Folder.Write("one.csv", rows[..2]))).Expect(0).Json;
            var batch = (await _tool.RunAsync(command, _tool.Folder.Write("all.csv", rows))).Expect(1).Json;

            Assert.True(alone["job"] is null && batch["job"] is not null);
            Assert.Equal(alone[member][0].ToJsonString(), batch[member][0].ToJsonString());
            Assert.StartsWith("Row 3: ", (string)batch["failures"].AsArray().Single()["reason"]);
        }
    }

    [Fact]
    public async Task ACurve_StandsForTheRateOfEachMaturity_WhereverItIsKept()
    {
        const string Call = "price --strike 100 --maturity 0.5,3,40 --spot 100 --json --model";
        const string RateCall = "price --instrument X --model cir --strike 0.03 --maturity 3 --json";
        const string Model = "black-scholes --param sigma=0.2";
        var curve = _tool.Folder.Write("forwards.csv", "maturity,forward", "1,0.02", "2,0.05");
        var chain = _tool.Folder.Write("chain.csv", "maturity,strike,implied_vol,spot", "0.5,100,0.2,100", "3,100,0.2,100");
        (await _tool.RunAsync("calibrate --model discount-curve --instrument X", curve)).Expect(0);
        (await _tool.RunAsync("calibrate --model black-scholes --curve X", chain)).Expect(0);
        (await _tool.RunAsync("calibrate --model cir --instrument X", Repository.Sample("fedfunds_monthly.csv"))).Expect(0);
        static double PriceOf(ToolRun run, int index) => (double)run.Expect(0).Json["prices"][index]["price"];

        var (fromFile, stored) =
            (await _tool.RunAsync($"{Call} {Model} --curve", curve), await _tool.RunAsync($"{Call} {Model} --curve X"));
        var fitted = await _tool.RunAsync($"{Call} black-scholes --instrument chain");
        var onRate = await _tool.RunAsync(RateCall);

        foreach (var (index, rate) in ((string[])["0.02", "0.04"]).Index())
        {
            var flat = PriceOf(await _tool.RunAsync($"{Call} {Model} --rate {rate}"), index);
            Near.Each([flat, flat, flat], [PriceOf(fromFile, index), PriceOf(stored, index), PriceOf(fitted, index)], 1e-6);
        }

        Near.Relative(PriceOf(await _tool.RunAsync($"{Call} {Model} --rate 0.04925"), 2), PriceOf(stored, 2), 1e-12);
        Near.Absolute(PriceOf(await _tool.RunAsync($"{RateCall} --rate 0.04"), 0), PriceOf(onRate, 0), 1e-15);
        Assert.InRange((double)onRate.Json["prices"][0]["impliedVolatility"], 0.3, 0.45);
        Assert.Contains("not both", (await _tool.RunAsync($"{Call} {Model} --curve X --rate 0.01")).Expect(2).Error);
    }
}
