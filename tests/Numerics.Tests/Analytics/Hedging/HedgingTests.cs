using CalGrid.Numerics.Analytics.Hedging;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using static CalGrid.Numerics.Tests.Analytics.Hedging.ReferenceTests;

namespace CalGrid.Numerics.Tests.Analytics.Hedging;

public sealed class HedgingTests
{
    private static readonly HedgeRequest Usual =
        Call(100, 0.5, 0.08, 0.25, 0.03, 105) with { Dividend = 0.02, Hedges = [12], Noise = 2e-4 };

    private static readonly WrittenOption Put = new(105, 0.5) { Type = OptionType.Put };

    [Fact]
    public void ACallAndAPut_HaveTheSameErrorsAndMargin_AndCancel()
    {
        var (call, put) = (Run(Usual with { Paths = 1000 }), Run(Usual with { Options = [Put], Paths = 1000 }));
        var forward = Run(Usual with { Options = [Usual.Options[0], Put with { Quantity = -1 }], Paths = 1000 });

        Assert.Equal(call.TrackingErrors[0].Simulated.Quantiles, put.TrackingErrors[0].Simulated.Quantiles);
        Near.Absolute((100 * Math.Exp(-0.01)) - (105 * Math.Exp(-0.015)), call.Safety.Quotes[2].Cost - put.Safety.Quotes[2].Cost, 1e-12);
        Assert.Equal((0, 0, 0), (forward.Granularity, forward.TrackingErrors[0].Exact.Rmse, forward.TrackingErrors[0].Simulated.Rmse));
    }

    [Fact]
    public void WithoutDrift_TheLargestGranularityIsKnown() =>
        Near.Relative(2 * 0.4 / Math.Sqrt(8), Run(Call(2 * Math.Exp(0.08), 1, 0, 0.4, 0, 2) with { Hedges = [1] }).Granularity, 1e-10);

    [Fact]
    public void TheExactError_HasNoMeanAtTheCarry_AndTendsToTheAsymptote()
    {
        var errors = Run(Usual with { Drift = 0.01, Hedges = [3, 1000] }).TrackingErrors;

        Near.Each([0, 0], errors.Select(error => error.Exact.Mean), 1e-8);
        Near.Relative(errors[1].AsymptoticRmse, errors[1].Exact.Rmse, 0.008);
    }

    [Fact]
    public void TheExactErrorOfAButterfly_IsTheSimulatedOne()
    {
        var error = Run(Usual with { Options = [new(90, 0.5), new(101, 0.5) { Quantity = -2 }, Put], Noise = null, Paths = 40_000 })
            .TrackingErrors[0];

        Near.Absolute(error.Exact.Rmse, error.Simulated.Rmse, 4 * error.Simulated.RmseStandardError);
        Near.Absolute(error.Exact.Mean, error.Simulated.Mean, 4 * error.Simulated.MeanStandardError);
    }

    [Fact]
    public void MeanRevertingPaths_AgreeWithTheirGranularity()
    {
        var error = Run(Usual with { Reversion = 3, Level = 4.7, Hedges = [300], Noise = null, Paths = 10_000 }).TrackingErrors[0];

        Assert.Null(error.Exact);
        Near.Relative(error.AsymptoticRmse, error.Simulated.Rmse, 0.04);
    }

    [Fact]
    public void TheReversion_IsFoundInAHistory()
    {
        var (random, above) = (new RandomStream(1, 0), 0.0);
        double[] gaps =
            [.. Enumerable.Range(0, 20_000).Select(_ => above = (Math.Exp(-20.0 / 252) * above) + (0.01 * random.NextNormal()))];

        var found = new HedgingHistory([.. gaps.Skip(1).Zip(gaps, (next, last) => next - last + (0.05 / 252))], 252).Reversion().Value;

        Near.Relative(20, found.Speed, 0.1);
        Near.Each([0.05, -gaps[^1]], [found.Slope, found.GapToTrend], 0.005);
    }

    [Fact]
    public void TheHedgeRatio_IsTheSlopeOfTheCost()
    {
        SafetyQuote At(double spot) => Run(Usual with { Spot = spot, Safety = [2] }).Safety.Quotes[0];

        Near.Absolute((At(100.001).Cost - At(99.999).Cost) / 0.002, At(100).HedgeRatio, 1e-8);
    }

    [Fact]
    public void TheRequiredMultiple_IsTheLeastThatReachesTheTarget()
    {
        var request = Usual with { Volatility = null, Noise = null, ExpOu = new(-1.6, 20, 2), Paths = 4000, TargetSuccess = 0.9 };
        var result = Run(request);

        var required = result.Safety.Required;
        Near.Absolute(0.9, required.SuccessProbability, 1e-12);
        Assert.True(Run(request with { Safety = [0.999 * required.Multiple] }).Safety.Quotes[0].SuccessProbability < 0.9);
        Near.Relative(result.Volatility.Value, result.PathVolatility, 0.02);
    }

    [Fact]
    public void TheStopLoss_LosesTheTimeValueOnAverage_AndHasItsSimulatedQuantiles()
    {
        var result = Run(Usual with { Drift = 0.01, Hedges = [500], Noise = null, Paths = 6000, Quantiles = [0.1, 0.5, 0.9] });

        var loss = result.StopLoss;
        Near.Absolute(result.Premium.Value, loss.MeanLoss, 1e-9);
        Near.Each(loss.Quantiles.Select(quantile => quantile.Value), loss.Simulated.Quantiles.Select(quantile => quantile.Value), 0.5);
    }

    // The price crosses the strike once, fast, and the mean local time tends to strike * variance / (2 drift).
    [Fact]
    public void TheStopLoss_SurvivesADriftThatDwarfsTheVolatility() =>
        Near.Relative(100 * 4e-6 / 0.4, Run(Call(90, 1, 0.2, 0.002, 0, 100) with { Hedges = [1] }).StopLoss.MeanLoss, 1e-4);

    [Theory]
    [InlineData("gaussian", 0.25 / 15.874507866387544, 200)]
    [InlineData("gaussian", 0.25 / 15.874507866387544, 11)]
    [InlineData("black-scholes", 0.25, 11)]
    public void ALognormalModelsPaths_GiveTheExactError_AtAnyDates(string model, double sigma, int hedges)
    {
        var parameters = new Dictionary<string, double> { ["sigma"] = sigma };
        var request =
            Usual with { Model = model, Parameters = parameters, Drift = 0.25 * 0.25 / 2, Hedges = [hedges], Noise = null, Paths = 10_000 };

        var result = Run(request);

        var error = result.TrackingErrors[0];
        Assert.Equal(model, result.Dynamics);
        Near.Absolute(error.Exact.Rmse, error.Simulated.Rmse, 4 * error.Simulated.RmseStandardError);
    }

    // At the carry a hedge gains nothing on average, so the mean error is the model's price less the premium.
    [Theory]
    [InlineData("cev", "sigma0=0.3 alpha=0.2", 1)]
    [InlineData("ccl", "sigma1=0.1 intensity=6", 3)]
    [InlineData("etri", "sigma1=0.04 intensity=30 theta=-4", 1.3)]
    [InlineData("vg", "sigma=0.25 nu=0.2 theta=-0.3", 3)]
    public void AQuoteModelsPaths_HaveItsPrices_AndItsJumps(string model, string values, double leastExcess)
    {
        var pairs = values.Split(' ').Select(pair => pair.Split('='));
        var parameters = pairs.ToDictionary(pair => pair[0], pair => Text.ToNumber(pair[1]).Value);
        var price = new LocalRunner().Run(new PriceRequest([model], [new(84, 0.5)]) { Spot = 100, Rate = 0, Parameters = parameters });

        var result = Run(new([new(84, 0.5)]) { Model = model, Parameters = parameters, Spot = 100, Hedges = [32], Paths = 20_000 });

        var (exact, simulated) = (result.TrackingErrors[0].Exact, result.TrackingErrors[0].Simulated);
        Near.Absolute(price.Prices[0].Price.Value - result.Premium.Value, simulated.Mean, 4 * simulated.MeanStandardError);
        Assert.True(simulated.Rmse > leastExcess * exact.Rmse, $"{simulated.Rmse} against {exact.Rmse}");
    }

    [Fact]
    public void AModelOfTrades_GivesPathsInTradingTime()
    {
        var parameters = new Dictionary<string, double> { ["scale"] = 5, ["sigma"] = 0.0002 };

        var result = Run(new HedgeRequest([new(100, Maturity.Parse("600s"))])
        {
            Model = "ctrw",
            Parameters = parameters,
            Spot = 100,
            Hedges = [4],
            Paths = 4000,
        });

        Near.Relative(result.Volatility.Value, result.PathVolatility, 0.05);
    }
}
