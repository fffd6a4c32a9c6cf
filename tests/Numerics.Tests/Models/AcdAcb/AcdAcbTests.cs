using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models.AcdAcb;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Tests.Models.AcdAcb;

public sealed class AcdAcbTests
{
    private const string Marks = "acbOmega=0.37 acbAlpha=-0.9 acbBeta=0.2 acbKappa=-0.5";

    // Near even odds pi is almost linear in its logit, so only strong swings tell acbBeta from acbKappa.
    private const string StrongMarks = "acbOmega=0.5 acbAlpha=-2.5 acbBeta=1.5 acbKappa=-0.6";
    private const string Log = "omega=0.6 alpha=0.15 beta=0.75 shape=0.7";
    private const string Linear = "form=linear durations=exponential omega=20 alpha=0.15 beta=0.75";
    private const string Deep = "duration-lags=2 psi-lags=2 omega=0.9 alpha=0.1 alpha2=0.15 beta=0.2 beta2=0.4 shape=0.8";
    private const string DeepMarks =
        "mark-lags=2 pi-lags=0 logit-lags=2 acbOmega=0.2 acbAlpha=-0.9 acbAlpha2=0.5 acbKappa=0.3 acbKappa2=-0.3";

    [Theory]
    [InlineData("form=log durations=weibull duration-lags=2 psi-lags=3 mark-lags=3 pi-lags=2 logit-lags=1")]
    [InlineData("form=linear durations=weibull")]
    [InlineData("form=linear durations=exponential duration-lags=0 psi-lags=0 mark-lags=1 pi-lags=0 logit-lags=2")]
    public void TheGradients_AreExact(string order)
    {
        var settings = new Study("acd-acb", order).Input.Settings;
        var noise = Simulated.Normal(200);

        Study.CheckGradient(
            new DurationLikelihood(DurationSpecification.Grid(settings).Single(), [.. noise.Select(value => 100 * Math.Exp(value))]));
        Study.CheckGradient(
            new MarkLikelihood(MarkSpecification.Grid(settings).Single(), [.. noise.Select(value => value > 0.1 ? 1.0 : 0)]));
    }

    [Theory]
    [InlineData(Log, StrongMarks)]
    [InlineData(Linear, StrongMarks)]
    [InlineData(Deep, DeepMarks)]
    public void SimulatedTrades_GiveTheirParametersBack_AndPassTheResidualTests(string durations, string marks)
    {
        var truth = new Study("acd-acb", $"{durations} {marks}");

        var fit = truth.Unpinned().With("grid=8 starts=2").Fit(truth.SimulateTrades(20_000));

        truth.CheckRecovered(fit);
        Assert.Equal(19_999, fit.Observations);
        Assert.All(fit.Diagnostics.To<AcdAcbDiagnostics>().Tests, test => Assert.InRange(test.PValue, 0.001, 1));
    }

    [Fact]
    public void AWrongModel_FailsTheResidualTests_AndLosesTheGrid()
    {
        var trades = new Study("acd-acb", $"{Log} {Marks}").SimulateTrades(3000);

        var wrong = new Study("acd-acb", "durations=exponential duration-lags=0 psi-lags=0 mark-lags=0 pi-lags=0 logit-lags=0").Fit(trades);
        var chosen = new Study("acd-acb", "durations=exponential,weibull duration-lags=1,2 mark-lags=0,1 grid=8 starts=1").Fit(trades);

        Assert.All(wrong.Diagnostics.To<AcdAcbDiagnostics>().Tests, test => Assert.InRange(test.PValue, 0, 0.001));
        Assert.Equal(("weibull", "1", "1"), (chosen.Settings["durations"], chosen.Settings["duration-lags"], chosen.Settings["mark-lags"]));
        Assert.Equal(5, chosen.Diagnostics.To<AcdAcbDiagnostics>().Durations.LikelihoodRatioTests.Count);
    }

    [Theory]
    [InlineData(Log, Marks, 0)]
    [InlineData(Linear, Marks, 1e-6)]
    [InlineData(Deep, DeepMarks, -1e-6)]
    public void EveryVectorWidth_DrawsThePathsOfTheScalarTwin(string durations, string marks, double rate)
    {
        var dynamics = EventDynamics.Of(new Study("acd-acb", $"{durations} {marks} age=100").Input);
        var process = new EventProcess(dynamics, rate);
        var twin = (
            from path in Enumerable.Range(256, PathWalker.Paths)
            let events = dynamics.Events(new RandomStream(3, path), rate).TakeWhile(next => next.Time < 20_000).ToList()
            select events.Sum(next => next.IsUp ? 0.005 : -0.005) - (rate * events.LastOrDefault().Time)).ToList();
        PathWalker[] widths = [process.CreateWalker<Lanes128>(), process.CreateWalker<Lanes256>(), process.CreateWalker<Lanes512>()];
        foreach (var walker in widths)
        {
            var logReturns = new double[PathWalker.Paths];
            walker.Restart(3, 256);
            walker.Observe(5000, logReturns);
            walker.Observe(20_000, logReturns);
            Near.Each(twin, logReturns, 1e-9);
        }
    }

    [Theory]
    [InlineData("keep", new[] { 600, 22_800.0, 600 }, new[] { 1, 1.0, 0 })]
    [InlineData("drop", new[] { 600, 23_400.0 }, new[] { 1, 0.0 })]
    public void Events_RunInTradingTime_AndRestartFromTheirOwnPrice(string overnight, double[] durations, double[] marks)
    {
        (string Time, double Price)[] rows =
        [
            ("05 09:40", 100), ("05 09:45", 100.4), ("05 09:50", 99), ("05 09:50", 102), ("05 15:00", 102.3), ("05 17:00", 50),
            ("08 09:40", 104), ("08 09:50", 102), ("08 09:55", 102.1),
        ];
        var trades = new Trades([.. rows.Select(row => DateTime.Parse($"2024-01-{row.Time}", null))], [.. rows.Select(row => row.Price)]);
        var sample = TradeSample.Cut(trades, default, TradingHours.NewYork.Open, TradingHours.NewYork.Close, dropsSpikes: false);

        var events = ThresholdEvents.Of(sample, 0.005, Enum.Parse<OvernightMove>(overnight, true), adjustsForTimeOfDay: false);

        Assert.Equal(new TradeCounts(9, OutsideHours: 1, MergedTies: 1, Spikes: 0, Days: 2), sample.Counts);
        Assert.Equal(durations, events.Durations);
        Assert.Equal(marks, events.Marks);
        Assert.Equal(300, events.Age);
    }

    [Fact]
    public void ADailyPattern_IsFound_AndCarriesIntoPricesAndPaths()
    {
        // Poisson events whose first half hour runs at 4 times the average pace.
        var clock = new ActivityClock([4, .. Enumerable.Repeat(0.75, 12)], 23_400);
        var (calendar, random) = (new SessionClock(TradingHours.NewYork, new DateTime(2024, 1, 1)), new RandomStream(1, 0));
        var (reading, time, price) = (0.0, 0.0, 100.0);
        var rows = Enumerable.Range(0, 8000).Select(_ =>
        {
            var before = time;
            time = clock.TradingTimeOf(reading -= 100 * Math.Log(random.NextDouble()));
            return (Time: calendar.Advance(time - before), Price: price *= Math.Exp(random.NextDouble() < 0.5 ? 0.005 : -0.005));
        }).ToList();
        rows = rows.FindAll(row => row.Time.Date < rows[^1].Time.Date);
        var trades = new Trades([.. rows.Select(row => row.Time)], [.. rows.Select(row => row.Price)]);
        var study = new Study("acd-acb", "duration-lags=0 psi-lags=0 mark-lags=0 pi-lags=0 logit-lags=0 paths=20000");

        var plain = study.Fit(trades);
        var adjusted = study.With("time-of-day=true").Fit(trades);
        var price30 = study.Price(study.Calls([100], Maturity.Parse("1800s")) with { Instrument = Study.Instrument })[0];
        var paths = (study with { Arguments = "" }).Simulate(5000, instrument: Study.Instrument).Paths[0];

        Assert.True(adjusted.Bic < plain.Bic - 1000);
        Near.Absolute(1, adjusted.Parameters["shape"].Number, 0.03);
        Near.Relative(4, adjusted.State.To<EventState>().Clock.Speeds[0], 0.06);
        Near.Relative(0.005 * Math.Sqrt(4 * 5_896_800 / 100.0), price30.ImpliedVolatility, 0.08);
        Near.Absolute(4 / 13.0, paths.Times.Count(next => next.Hour < 10) / 5000.0, 0.04);
    }

    [Fact]
    public void WithBunchedDurations_ALongerSilenceLowersThePrice()
    {
        const string Memoryless = "omega=5 alpha=0 beta=0 shape=1";
        double Call(string arguments) =>
            new Study("acd-acb", $"{arguments} {Marks} paths=5000").Price([100], Maturity.Parse("3000s"))[0].Price.Value;

        Assert.True(Call($"{Log} age=5000") < 0.9 * Call(Log));
        Near.Relative(Call(Memoryless), Call($"{Memoryless} age=5000"), 1e-9);
    }

    [Fact]
    public void DurationsThatCollapse_AreRefusedAndNotSimulatedForEver()
    {
        var study = new Study("acd-acb", "omega=-5 alpha=0.2 beta=0.7 shape=0.5");

        Assert.Contains("too many to simulate", study.Runner.Run(study.Calls([100], 0.25)).Failures.Single().Reason);
    }

    [Fact]
    public void TooFewEvents_AreRefusedWithWhatToChange() => Assert.Contains(
        "smaller --set jump",
        new Study("acd-acb", "jump=0.2").Refusal(new Study("acd-acb", Log).SimulateTrades(300)));
}
