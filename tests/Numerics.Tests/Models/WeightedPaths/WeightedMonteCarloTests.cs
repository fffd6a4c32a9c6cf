using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Tests.Pricing;
using static CalGrid.Numerics.Tests.Pricing.Terms;

namespace CalGrid.Numerics.Tests.Models.WeightedPaths;

public sealed class WeightedMonteCarloTests
{
    private static readonly List<Quote> Skewed = FittedDesk.Surface((strike, _) => 0.3 - (strike / 1000), [0.1, 0.3]);

    // The set-up of the paper's figure 4. Its 100,000 paths also take the search through rounds of shards.
    [Fact]
    public void TheVarianceThatTheBenchmarksExplain_MatchesTheReference()
    {
        double[] expected =
        [
            0.619, 0.851, 0.655, 0.929, 1, 0.951, 0.805, 0.911, 0.833, 0.975, 1, 0.984, 0.887, 0.945, 0.907, 0.987, 1, 0.992, 0.79, 0.893,
            0.838,
        ];
        var market = new FlatMarket(100, 0, 0);
        var quotes =
            from days in new[] { 30, 60, 90 }
            from strike in new[] { 90, 100, 110 }
            let call = new Contract(strike, days / 365.0, OptionType.Call)
            select FittedDesk.Priced(call, Black.Price(call, market, 0.25), market);
        var desk = new FittedDesk("weighted-mc", quotes, "paths=100000 match=exact buckets=0 vol-of-vol=0 min-price=0 deep-price=1");

        var values = new[] { 20, 30, 45, 60, 75, 90, 120 }.SelectMany(days =>
            desk.Values(Put(95, days / 365.0), Call(100, days / 365.0), Call(105, days / 365.0)));

        Near.Each(expected, values.Select(value => value.Details.RSquared.Value), 0.015);
    }

    [Fact]
    public void InAnExactFit_ABenchmarkHasItsQuoteItsOwnHedgeAndItsVega_AndParityHoldsBetweenExpiries()
    {
        var (desk, quote) = (new FittedDesk("weighted-mc", Skewed, "paths=4000 match=exact"), Skewed[12]);

        var values = desk.Values(Put(quote.Strike, quote.Maturity), Call(99, 0.2), Put(99, 0.2));

        var contract = new Contract(quote.Strike, quote.Maturity, OptionType.Put);
        Near.Absolute(quote.Price.Value, values[0].Price, 1e-8);
        Near.Absolute(0, values[0].StandardError, 1e-6);
        Near.Absolute(
            1,
            values[0].Details.Hedges.Single(hedge => (hedge.Strike, hedge.Maturity) == (quote.Strike, quote.Maturity)).Amount,
            1e-6);
        Near.Absolute(
            Black.Value(contract, new FlatMarket(100, 0.05, 0.02), values[0].ImpliedVolatility.Value).Vega,
            values[0].Vega,
            1e-4);
        Near.Absolute((100 * Math.Exp(-0.004)) - (99 * Math.Exp(-0.01)), values[1].Price - values[2].Price, 1e-10);
    }

    [Fact]
    public void AHedge_IsTheChangeInPriceWhenABenchmarkMovesAndTheFitIsMadeAgain()
    {
        var target = Call(100, 0.3).Paying(PayoffKind.Asian);
        OptionPrice After(double change) => new FittedDesk(
            "weighted-mc",
            Skewed.Select((quote, index) => index == 5 ? quote with { Price = quote.Price + change } : quote),
            "paths=3000 ridge=1e-8 prior-volatility=0.2 vol-of-vol=0.5 rho=-0.5 buckets=0").Values(target)[0];

        var hedge = After(0).Details.Hedges.Single(own => (own.Strike, own.Maturity) == (Skewed[5].Strike, Skewed[5].Maturity));

        Near.Absolute(hedge.Amount, (After(1e-3).Price - After(-1e-3).Price) / 2e-3, 2e-3);
    }

    [Theory]
    [InlineData("garch")]
    [InlineData("H/nig@1")]
    public void AFitToHistory_IsBentToTheQuotes(string prior)
    {
        var runner = new LocalRunner();
        var history = runner.AddDataset(Histories.Gaussian());
        runner.Run(new CalibrateRequest([new(prior == "garch" ? "X" : "H", history)], [prior == "garch" ? "garch" : "nig"]));

        var desk = new FittedDesk("weighted-mc", Skewed, $"paths=3000 prior={prior}", runner);

        Assert.InRange(desk.Report.Errors.VolatilityRmse, 0, 5e-4);
        Assert.Contains("watched 252 times a year", desk.Values(Call(100, 0.3).Paying(PayoffKind.DownAndOut, 90))[0].Warnings[0]);
    }

    [Fact]
    public void AMissingPrior_IsNamed() =>
        Assert.Contains("'X' has no hme fit", Assert.Single(new FittedDesk("weighted-mc", Skewed, "prior=hme").Result.Failures).Reason);

    [Fact]
    public void PricesThatNoWeightsGive_AreReportedWithTheirMissesAndTheEffectivePaths()
    {
        const string Calm = "paths=1000 prior-volatility=0.08 vol-of-vol=0";
        const string Miss = @"\d+ effective paths.*misses the [\d.]+ (put|call) at [\d.]+ years by -";

        Assert.Matches(Miss, Assert.Single(new FittedDesk("weighted-mc", Skewed, $"{Calm} match=exact").Result.Failures).Reason);
        Assert.Matches(Miss, new FittedDesk("weighted-mc", Skewed, $"{Calm} ridge=3e-7").Fit.Warnings[0]);
    }

    [Fact]
    public void LongBeforeTheFirstExpiry_TheHedgesGiveNoVega()
    {
        var value = new FittedDesk("weighted-mc", Skewed, "paths=4000").Values(Call(100, 0.02))[0];

        Assert.Null(value.Vega);
        Assert.Contains("no vega", value.Warnings[0]);
    }

    [Fact]
    public void ALookIntoTheDayOfAnExpiry_LeavesTheWeightsAsTheyWere()
    {
        var desk = new FittedDesk("weighted-mc", Skewed, "paths=4000 match=exact");

        Near.Absolute(desk.Price(Put(99, 0.3)), desk.Values(Put(99, 0.3), Call(100, 0.0995))[0].Price, 1e-10);
    }
}
