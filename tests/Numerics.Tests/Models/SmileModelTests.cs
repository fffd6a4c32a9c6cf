using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Tests.Pricing;
using static CalGrid.Numerics.Tests.Pricing.Terms;

namespace CalGrid.Numerics.Tests.Models;

/// <summary>What every model of the whole smile must do.</summary>
public sealed class SmileModelTests
{
    private static readonly Desk BlackScholes = new("black-scholes", "sigma=0.2", 100, 0.05, 0.02);

    // The tolerance is that of the model's grid, which for local-vol is a hundredth of a volatility point.
    // A simulated price is also allowed 3.5 standard errors.
    [Theory]
    [InlineData("local-vol", "paths=10000 greeks=false", 4e-3)]
    [InlineData("smile-surface", "paths=10000 greeks=false starts=1", 2e-3)]
    [InlineData("smile-surface", "paths=10000 greeks=false starts=2 form=sinh components=1", 2e-3)]
    [InlineData("markov-chain", "", 5e-3)]
    [InlineData("weighted-mc", "paths=12000", 5e-3)]
    public void AFlatSmile_GivesBlackScholes_ForEveryContractThatTheModelPrices(string model, string settings, double tolerance)
    {
        var desk = new FittedDesk(model, FittedDesk.Surface((_, _) => 0.2), settings);
        OptionTerms[] contracts =
        [
            Call(103, 0.6), Put(93, 0.4), Call(101, 0.05), Put(105, 1).Bermudan(0.2), Call(1, 1).StartingAt(0.6),
            Call(100, 0.6).Paying(PayoffKind.DownAndOut, 85).Every(0.2), Put(100, 0.2).Paying(PayoffKind.UpAndOut, 108),
            Call(100, 0.2).Paying(PayoffKind.Digital), Call(100, 0.2).Paying(PayoffKind.Asian), Put(0, 0.2).Paying(PayoffKind.Lookback),
        ];

        var priced = contracts.Zip(desk.Values(contracts)).Where(pair => pair.Second.Price is not null).ToList();

        Assert.InRange(priced.Count, 7, contracts.Length);
        Assert.All(priced, pair =>
            Near.Absolute(
                BlackScholes.Price(pair.First),
                pair.Second.Price,
                tolerance + (3.5 * (pair.Second.StandardError ?? 0)),
                $"{pair.First}"));
    }

    [Theory]
    [InlineData("calendar", 0.2, 100, 0.4)]
    [InlineData("butterfly", 1, 108.3, 0.26)]
    public void AnArbitrage_IsNamedAndRepaired_AndErrorsAreStillMeasuredFromTheQuote(
        string kind,
        double maturity,
        double strike,
        double volatility)
    {
        var quotes = FittedDesk.Surface(
            (own, time) => (time, own) == (maturity, strike) || (kind == "calendar" && time == maturity) ? volatility : 0.2);

        var (repaired, kept) = (new FittedDesk("markov-chain", quotes, "nodes=81"), new FittedDesk("black-scholes", quotes, "repair=none"));

        Assert.Contains(repaired.Report.Arbitrage, found => (found.Strike, found.Maturity) == (strike, maturity));
        Assert.Contains(repaired.Fit.Warnings, warning => warning.Contains($"({kind}, by") && warning.Contains("The repair moves"));
        Assert.Contains(kept.Fit.Warnings, warning => warning.Contains("fitted as quoted"));
        Assert.All(repaired.Report.Repairs, repair =>
        {
            Near.Absolute(repair.Quoted, repaired.Report.Quotes.Market[repair.Quote], 0);
            Near.Absolute(repair.Repaired, repaired.Report.Quotes.Model[repair.Quote], 0.1);
        });
    }

    [Fact]
    public void AModelWithoutEarlyExercise_FitsAmericanQuotesThroughTheirVolatilities()
    {
        var quotes = Chains
            .BlackScholes(ForwardCurve.Flat(100, 0.08), 0.3, ExerciseStyle.American)
            .Select(quote => quote with { Rate = 0.08, Dividend = 0 });

        var desk = new FittedDesk("smile-surface", quotes, "starts=1 components=1");

        Near.Absolute(0.3, desk.Fit.Parameters["sigma1"].Number, 1e-5);
        Assert.InRange(desk.Fit.Rmse.Value, 0, 1e-3);
    }

    [Fact]
    public void AModelWithTwoSides_IsBacktestedOnQuotesWhenItIsGivenQuotes()
    {
        var (runner, truth) = (new LocalRunner(), new Desk("vg", "sigma=0.2 nu=0.3 theta=-0.2"));
        var chain = runner.AddDataset(new QuoteChain([.. truth.Quotes(), .. truth.Quotes(daysPassed: 1)]));

        var result = runner.Run(new BacktestRequest([new("X", chain)], ["vg"]) { RebalanceDays = 1 });

        Assert.InRange(Assert.Single(result.QuoteModels).NextDay.Errors.Rmse, 0, 1e-3);
    }
}
