using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models.Ctrw;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Tests.Models.Ctrw;

public sealed class CtrwTests
{
    private const string Weibull = "durations=weibull scale=10 shape=0.6 sigma=0.001";
    private const string MittagLeffler = "durations=mittag-leffler scale=10 shape=0.8 sigma=0.001";
    private const string Exponential = "durations=exponential scale=10 sigma=0.001";

    [Theory]
    [InlineData(Exponential)]
    [InlineData(Weibull)]
    [InlineData(MittagLeffler)]
    public void SimulatedTrades_GiveTheirLawAndParametersBack(string arguments)
    {
        var truth = new Study("ctrw", arguments);
        var trades = truth.SimulateTrades(6000);

        var fit = new Study("ctrw", "durations=exponential,weibull,mittag-leffler grid=4 starts=1").Fit(trades);

        Assert.Equal(truth.Settings["durations"], fit.Settings["durations"]);
        truth.CheckRecovered(fit);
        var sample = TickSample.Of(TradeSample.Cut(trades, default, null, null, dropsSpikes: false));
        Study.CheckGradient(new TickLikelihood(CtrwSettings.KindOf(truth.Input), sample));
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.8)]
    [InlineData(0.999)]
    public void TheMittagLefflerDensity_IsTheSlopeOfItsSurvival(double shape)
    {
        var law = new MittagLefflerWaits(10, shape);
        foreach (var wait in new[] { 1e-3, 1, 10, 150, 1e4, 1e6 })
        {
            var slope = (law.Survival(wait * (1 - 1e-4)) - law.Survival(wait * (1 + 1e-4))) / (2e-4 * wait);
            Near.Relative(slope, Math.Exp(law.At(wait).LogDensity), 1e-5, $"density at {wait}");
        }
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(3000)]
    public void ExponentialWaits_GivePoissonCounts(double mean)
    {
        var counts = TradeCountLaw.Of(new WeibullWaits(1, 1), [new PossibleAge(0, 1)], mean);

        var poisson = counts.Select((_, count) => Math.Exp((count * Math.Log(mean)) - mean - SpecialFunctions.FactorialLn(count)));
        Near.Each(poisson, counts.Select(count => count.Probability), 1e-8);
    }

    [Theory]
    [InlineData(Weibull, 25)]
    [InlineData(Weibull, 1e6)]
    [InlineData(MittagLeffler, 25)]
    [InlineData("durations=weibull scale=100 shape=3 sigma=0.001", 50)]
    public void TheCount_AgreesWithTheSurvivalAndWithSimulatedTrades(string arguments, double age)
    {
        var walk = RandomWalk.Of(new Study("ctrw", $"{arguments} age={age}").Input);
        var counts = TradeCountLaw.Of(walk.Waits, walk.Ages(), 120);
        var simulated = new RunningStatistics(Enumerable.Range(0, 2000).Select(path =>
        {
            var time = 0.0;
            return (double)walk.Ticks(new RandomStream(1, path)).TakeWhile(tick => (time += tick.Wait) <= 120).Count();
        }));

        var noTrade = age < 1e6
            ? walk.Waits.Survival(age + 120) / walk.Waits.Survival(age)
            : Math.Exp(Math.Pow(1e5, 0.6) - Math.Pow(1e5 + 12, 0.6));
        Near.Absolute(noTrade, counts[0].Probability, 1e-8);
        Near.Absolute(
            counts.Select((count, trades) => trades * count.Probability).Sum(),
            simulated.Mean,
            4 * simulated.StandardDeviation / Math.Sqrt(2000));
    }

    [Fact]
    public void ManyTrades_GiveBlackScholes()
    {
        var volatility = 0.001 * Math.Sqrt(5_896_800 / (10 * SpecialFunctions.Gamma(1 + (1 / 0.6))));
        var exact = Black.Price(new Contract(101, 0.25, OptionType.Call), ForwardCurve.Flat(100, 0.05), volatility);

        Near.Relative(exact, new Study("ctrw", Weibull).Price([101], 0.25, 0.05)[0].Price, 1e-4);
    }

    [Theory]
    [InlineData(100.1, OptionType.Call)]
    [InlineData(100.1, OptionType.Put)]
    [InlineData(99.9, OptionType.Call)]
    public void TheGreeks_AreTheSlopesOfThePrice(double strike, OptionType type)
    {
        const double Years = 2e-5;
        var study = new Study("ctrw", $"{MittagLeffler} age=25");
        OptionPrice At(double spot = 100, double years = Years, double rate = 0.05) =>
            study.Price(
                study.Calls([], 0, rate, 0.01) with { Spot = spot, Contracts = [new OptionTerms(strike, years) { Type = type }] })[0];

        var price = At();

        Near.Relative((At(100.001).Price - At(99.999).Price).Value / 0.002, price.Delta, 1e-4, "delta");
        Near.Relative((At(100.001).Delta - At(99.999).Delta).Value / 0.002, price.Gamma, 1e-4, "gamma");
        Near.Relative(
            (At(years: 0.999 * Years).Price - At(years: 1.001 * Years).Price).Value / (0.002 * Years), price.Theta, 1e-4, "theta");
        Near.Relative((At(rate: 0.06).Price - At(rate: 0.04).Price).Value / 0.02, price.Rho, 1e-4, "rho");
    }

    [Fact]
    public void BidAskBounce_IsReported_AndCanBeTakenOutOfPrices()
    {
        var clean = new Study("ctrw", Exponential).SimulateTrades(20_000);
        var side = Simulated.Normal(20_000, seed: 3);
        var study = new Study("ctrw", "durations=exponential");

        var fit =
            study.Fit(new Trades(clean.Times, [.. clean.Prices.Select((price, index) => price * (1 + (0.001 * Math.Sign(side[index]))))]));
        double? Volatility(Study pricer) =>
            pricer.Price(pricer.Calls([100], Maturity.Parse("3600s")) with { Instrument = Study.Instrument })[0].ImpliedVolatility;

        Assert.Contains(fit.Warnings, warning => warning.Contains("bounce=remove"));
        Near.Absolute(-1 / 3.0, fit.Diagnostics.To<CtrwDiagnostics>().Autocorrelation, 0.02);
        Near.Relative(Math.Sqrt(3 * 0.589_68), Volatility(study), 0.03);
        Near.Relative(Math.Sqrt(0.589_68), Volatility(study.With("bounce=remove")), 0.1);
    }

    [Fact]
    public void TiesNightsAndMisprints_AreNotWaitsOrReturns()
    {
        var rows = (
            from day in Enumerable.Range(1, 3)
            from trade in Enumerable.Range(0, 780)
            select (Time: new DateTime(2024, 1, day, 9, 30, 0).AddMinutes(trade / 2), Price: (100.0 * day) + (0.01 * day * (trade % 4))))
                .ToList();
        rows[101] = rows[101] with { Price = 130 };
        var trades = new Trades([.. rows.Select(row => row.Time)], [.. rows.Select(row => row.Price)]);

        var kept = new Study("ctrw", "durations=exponential").Fit(trades);
        var dropped = new Study("ctrw", "durations=exponential drop-spikes=true").Fit(trades);

        Assert.Equal(new TradeCounts(2340, 0, MergedTies: 1170, Spikes: 1, Days: 3), kept.Diagnostics.To<CtrwDiagnostics>().Trades);
        Assert.Equal((3 * 389, "09:30", "16:00"), (kept.Observations, kept.Settings["open"], kept.Settings["close"]));
        Near.Relative(60, kept.Parameters["scale"].Number, 1e-6);
        Near.Relative(2e-4, dropped.Parameters["sigma"].Number, 0.01);
    }

    [Theory]
    [InlineData("elapsed=60 trades=500", "nearly impossible")]
    [InlineData("elapsed=60", "both 'elapsed' and 'trades'")]
    [InlineData("elapsed=60 trades=3 age=1", "either by the setting 'age'")]
    [InlineData("bounce=remove", "needs a stored fit")]
    public void AStateThatCannotBeUsed_IsRefused(string settings, string reason)
    {
        var study = new Study("ctrw", $"{MittagLeffler} {settings}");

        Assert.Contains(reason, study.PriceRefusal(Maturity.Parse("120s")));
    }
}
