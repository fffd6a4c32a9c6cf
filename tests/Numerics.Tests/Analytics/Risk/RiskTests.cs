using CalGrid.Numerics.Analytics.Risk;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Statistics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Tests.Analytics.Risk;

public sealed class RiskTests
{
    private const double DealersRisk = 3450.57;
    private const double DealersShortfall = 4282.55;

    [Theory]
    [InlineData(1, 0.01)]
    [InlineData(2, 1e-6)]
    [InlineData(40, 0.025)]
    public void PureGamma_IsChiSquared_OnBothSides(int terms, double tail)
    {
        QuadraticDensity Of(double curvature) => new(0, new double[terms], [.. Enumerable.Repeat(curvature, terms)]);
        var upper = -Of(-2).Quantile(tail);

        Near.Relative(1 - tail, ChiSquared.CDF(terms, upper), 1e-11);
        Near.Relative(tail, ChiSquared.CDF(terms, Of(2).Quantile(tail)), 1e-6);
        Near.Relative(terms * (1 - ChiSquared.CDF(terms + 2, upper)) / tail, -Of(-2).LowerTailMean(tail), 1e-7);
    }

    // The first term's law is in closed form, and a quadrature adds the second. The sizes span eight orders of magnitude.
    [Fact]
    public void TwoTermsOfAnySizes_AgreeWithQuadrature()
    {
        var random = new RandomStream(1, 0);
        double Any() => Math.Sign(random.NextNormal()) * Math.Pow(10, random.NextUniform(-8, 0));
        for (var trial = 0; trial < 200; trial++)
        {
            var (slope, curvature, small, smallCurvature) = (Any(), Any(), Any(), Any());
            var density = new QuadraticDensity(0, [slope, small], [curvature, smallCurvature]);
            var value = density.Quantile(0.025);
            double Below(double level, double b, double l)
            {
                var root = Math.Sqrt((b * b) + (2 * l * level));
                var pivot = -(b + Math.CopySign(root, b));
                var between = double.IsNaN(root)
                    ? 0
                    : Math.Abs(StandardNormal.Cumulative(pivot / l) - StandardNormal.Cumulative(-2 * level / pivot));
                return l > 0 ? between : 1 - between;
            }

            (double B, double L)[] terms =
                [.. new[] { (slope, curvature), (small, smallCurvature) }.OrderBy(term => Math.Abs(term.Item1) + Math.Abs(term.Item2))];
            double Integrand(double z) =>
                StandardNormal.Density(z) * Below(value - (terms[0].B * z) - (terms[0].L * z * z / 2), terms[1].B, terms[1].L);
            Near.Absolute(
                0.025, SimpsonRule.IntegrateComposite(Integrand, -8, 8, 8000), 2e-5, $"{slope}, {curvature}, {small}, {smallCurvature}");
        }
    }

    [Fact]
    public void OnAWellFittedBook_TheScreenGivesTheAnswerOfFullRevaluation_ForLess()
    {
        var (screened, full) = (Books.Run(Books.Dealer), Books.Run(Books.Dealer with { Method = RiskMethod.Full }));

        Assert.Equal(full.Estimates, screened.Estimates);
        Assert.Equal(full.Positions, screened.Positions);
        Assert.True(screened.Screening.AuditPassed);
        Assert.InRange(screened.Revaluations, 500, 1500);
    }

    [Fact]
    public void OnShortWingsWithLocalGreeks_TheScreenMisses_AndTheAuditCatchesIt()
    {
        var misses = 0;
        foreach (var seed in Enumerable.Range(1, 20))
        {
            var request = Books.ShortWings with { Bump = 0.01, Scenarios = 700, Seed = seed };
            var (audited, blind) = (Books.Run(request), Books.Run(request with { Audit = 0 }));
            var full = Books.Run(request with { Method = RiskMethod.Full });

            Assert.Equal((false, true, 700), (audited.Screening.AuditPassed, audited.Screening.FellBack, audited.Revaluations));
            Assert.Equal((RiskEstimator.Plain, full.ValueAtRisk), (audited.Estimator, audited.ValueAtRisk));
            misses += blind.ValueAtRisk < full.ValueAtRisk ? 1 : 0;
        }

        Assert.True(misses > 10, $"Without the audit most runs should miss, but {misses} of 20 did.");
    }

    // A call less a put and a share is a bond, so the errors of delta and gamma are rounding alone.
    [Fact]
    public void OnARisklessBook_TheAuditDoesNotFail() => Assert.All(Enumerable.Range(1, 20), seed =>
    {
        var (strike, size) = (88 + seed, 1000 * seed);
        var conversion = Books.Of(
            0.04,
            Books.Option(0, PositionType.Call, strike, 0.5, size),
            Books.Option(0, PositionType.Put, strike, 0.5, -size),
            Books.Shares(0, -size));

        var result = Books.Run(conversion with { Scenarios = 700, Seed = seed });

        Assert.NotEqual(false, result.Screening.AuditPassed);
        Near.Absolute(0, result.ValueAtRisk, 1e-7);
    });

    [Fact]
    public void TheIntervals_CoverTheTruth_AndTheControlHalvesTheNoise()
    {
        var runs = Enumerable.Range(1, 100)
            .SelectMany(seed => Books.Run(Books.Dealer with { Scenarios = 1000, Seed = seed }).Estimates)
            .ToLookup(run => run.Estimator);
        double Noise(RiskEstimator estimator) => runs[estimator].Select(run => run.ValueAtRisk).StandardDeviation();
        static bool Covers(ConfidenceInterval interval, double value) => interval.Lower <= value && value <= interval.Upper;

        Assert.All(runs, own => Assert.InRange(own.Count(run => Covers(run.ValueAtRiskInterval, DealersRisk)), 89, 100));
        Assert.All(runs, own => Assert.InRange(own.Count(run => Covers(run.ExpectedShortfallInterval, DealersShortfall)), 87, 100));
        Assert.InRange(Noise(RiskEstimator.ControlVariate) / Noise(RiskEstimator.Plain), 0.2, 0.55);
        Assert.InRange(Noise(RiskEstimator.Stratified) / Noise(RiskEstimator.Plain), 0.2, 0.55);
    }

    [Theory]
    [InlineData(RiskMethod.DeltaGamma, 0.001, 1e-6)]
    [InlineData(RiskMethod.Screened, 200, 0.1)]
    public void TheMarginals_AreTheSlopesOfTheValueAtRisk_AndAddUpToIt(RiskMethod method, double step, double tolerance)
    {
        var request = Books.Dealer with { Method = method, Scenarios = 20_000 };
        double With(int index, double more) => Books.Run(request with
        {
            Positions = [.. request.Positions, request.Positions[index] with { Quantity = more }],
        }).ValueAtRisk.Value;

        var result = Books.Run(request);

        Assert.All([1, 3, 4], index =>
            Near.Absolute((With(index, step) - With(index, -step)) / (2 * step), result.Positions[index].MarginalValueAtRisk, tolerance));
        Near.Relative(result.ValueAtRisk.Value, result.Positions.Sum(row => row.Contribution), 1e-12);
    }

    [Fact]
    public void ATradeThatDoublesTheBook_AddsItsRiskAgain()
    {
        var result = Books.Run(Books.Dealer with { Trade = Books.Dealer.Positions });

        Near.Relative(result.ValueAtRisk.Value, result.Trade.MarginalValueAtRisk, 1e-9);
    }

    [Theory]
    [InlineData(RiskMethod.Screened)]
    [InlineData(RiskMethod.DeltaGamma)]
    public void ABookThatNetsToNothing_HasNoRisk(RiskMethod method)
    {
        var result = Books.Run(Books.Of(0.004, Books.Shares(0, 5), Books.Shares(0, -5)) with { Method = method, Scenarios = 500 });

        Assert.Equal((0, 0), (result.ValueAtRisk, result.ExpectedShortfall));
    }

    [Fact]
    public void TwinHistories_GiveASingularCovariance_AndTheRiskOfOne()
    {
        var runner = Fitted("gaussian", ("A", 1), ("twin", 1), ("B", 2));

        var twins = runner.Run(new RiskRequest([new("A", 30), new("twin", 70), new("B", 50)]) { Method = RiskMethod.DeltaGamma });
        var single = runner.Run(new RiskRequest([new("A", 100), new("B", 50)]) { Method = RiskMethod.DeltaGamma });
        var reduced = runner.Run(new RiskRequest([new("A", 100), new("B", 50)]) { Components = 1 });

        Assert.Equal(2, twins.Covariance.Rank);
        Assert.Contains(twins.Warnings, warning => warning.Contains("singular"));
        Near.Relative(single.ValueAtRisk.Value, twins.ValueAtRisk, 1e-9);
        Assert.InRange(reduced.Covariance.ExplainedVariance, 0.5, 0.6);
    }

    [Fact]
    public void ASimulatedPricer_GivesItsOwnPrices_TodayAndInAScenario()
    {
        var runner = Fitted("garch", ("A", 1));
        var settings = new Dictionary<string, string> { ["paths"] = "20000" };
        var put = new Position("A", -1) { Type = PositionType.Put, Strike = 98, Maturity = 0.1, Spot = 100 };
        var pricing = new PriceRequest(["garch"], []) { Instrument = "A", Settings = settings };
        double Price(double spot, double maturity) =>
            runner.Run(pricing with { Contracts = [new(98, maturity) { Type = OptionType.Put }], Spot = spot }).Prices[0].Price.Value;

        var result = runner.Run(new RiskRequest([put]) { Settings = settings, Scenarios = 100_000 });

        var fall = result.Instruments[0].Volatility / Math.Sqrt(365) * Normal.InvCDF(0, 1, 0.01);
        Near.Relative(Price(100, 0.1), result.Positions[0].Price, 1e-12);
        Near.Relative(Price(100 * Math.Exp(fall), 0.1 - (1.0 / 365)) - Price(100, 0.1), result.ValueAtRisk, 0.003);
    }

    [Fact]
    public void AnAmericanOption_IsRepricedByItsTree()
    {
        var put = Books.Option(0, PositionType.Put, 150, 1, 10) with { Exercise = ExerciseStyle.American, Rate = 0.1 };

        var option = Books.Run(Books.Of(0.004, put) with { Scenarios = 200 });
        var shares = Books.Run(Books.Of(0.004, Books.Shares(0, -10)) with { Scenarios = 200 });

        Near.Relative(shares.ValueAtRisk.Value, option.ValueAtRisk, 1e-9, "a put that is exercised at once moves as the shares do");
    }

    private static LocalRunner Fitted(string model, params (string Name, int Seed)[] instruments)
    {
        var runner = new LocalRunner();
        InstrumentData Data((string Name, int Seed) instrument)
        {
            var close = 100.0;
            double[] closes = [.. Simulated.TwoRegimes(600, instrument.Seed).Select(value => close *= Math.Exp(value / 100))];
            return new(
                instrument.Name,
                runner.AddDataset(new Series([.. closes.Select((_, day) => Simulated.FirstDay.AddDays(day))], [.. closes])));
        }

        runner.Run(new CalibrateRequest([.. instruments.Select(Data)], [model]));
        return runner;
    }

    [Fact]
    public void AShortStrikeJustBeyondTheBumps_IsFoundWithAnySeed()
    {
        Position[] book =
        [
            new("X", 100) { Spot = 100, Volatility = 0.3 },
            new("X", -5000) { Strike = 105, Maturity = 1 / 365.0, Volatility = 0.3 },
        ];

        Assert.All(Enumerable.Range(1, 12), seed =>
        {
            var request = new RiskRequest(book) { Rate = 0, Seed = seed };
            Assert.Equal(Books.Run(request with { Method = RiskMethod.Full }).ExpectedShortfall, Books.Run(request).ExpectedShortfall);
        });
    }
}
