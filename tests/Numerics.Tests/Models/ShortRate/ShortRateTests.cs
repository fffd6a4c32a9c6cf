using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Models.ShortRate;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Tests.Models.ShortRate;

public sealed class ShortRateTests
{
    private static readonly Series Paper = Rates.FedFunds(1963, 1998);

    [Fact]
    public void ExactVasicek_IsTheAutoregression_EvenForNegativeRates()
    {
        double[] rates = [.. Paper.Values.Select(rate => (rate - 6) / 100)];
        var (intercept, slope) = MathNet.Numerics.Fit.Line(rates[..^1], rates[1..]);

        var fit = new Study("vasicek").Fit(new Series(Paper.Times, [.. rates]));

        Near.Relative(-12 * Math.Log(slope), fit.Parameters["kappa"].Number, 1e-5);
        Near.Absolute(intercept / (1 - slope), fit.Parameters["alpha"].Number, 1e-7);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void PercentAndDecimals_GiveTheSameParameters_AndLikelihoodsInTheirOwnUnits()
    {
        var (percent, decimals) =
            (new Study("cir").Fit(Paper), new Study("cir").Fit(new Series(Paper.Times, [.. Paper.Values.Select(rate => rate / 100)])));

        Near.Each(decimals.Parameters.Values.Select(own => own.Number), percent.Parameters.Values.Select(own => own.Number), 1e-6);
        Near.Absolute(decimals.LogLikelihood.Value - (431 * Math.Log(100)), percent.LogLikelihood, 1e-7);
        Near.Each([0.0468, 0.0468], [percent.Spot.Value, decimals.Spot.Value], 1e-12);
        Assert.Contains("read as percent", percent.Warnings.Single());
    }

    [Fact]
    public void TheYearsNearZero_AreStillPercent() =>
        Assert.Equal("percent", new Study("vasicek").Fit(Rates.FedFunds(2009, 2014)).Settings["unit"]);

    [Theory]
    [InlineData(new[] { 1, 1, 1, 1, 3 }, 252)]
    [InlineData(new[] { 1 }, 365)]
    [InlineData(new[] { 7, 7, 6, 8 }, 52)]
    [InlineData(new[] { 31, 28, 31, 30 }, 12)]
    [InlineData(new[] { 90, 91, 92, 92 }, 4)]
    public void TheStep_IsReadFromTheDates(int[] gaps, double stepsPerYear)
    {
        var monday = new DateTime(2001, 1, 1);
        DateTime[] times = [monday, .. Enumerable.Range(0, 60).Select(step => monday = monday.AddDays(gaps[step % gaps.Length]))];

        Assert.Equal(Enumerable.Repeat(1 / stepsPerYear, 60), SeriesClock.Of(times).Steps);
    }

    [Fact]
    public void MissingMonths_MakeLongerSteps_AndALongGapIsLeftOut()
    {
        int[] kept = [.. Enumerable.Range(0, 432).Where(month => month % 4 != 1 && month is < 100 or > 130)];
        var series = new Series([.. kept.Select(month => Paper.Times[month])], [.. kept.Select(month => Paper.Values[month])]);

        var fit = new Study("cir").Fit(series);

        Assert.Equal([2 / 12.0, 1 / 12.0], SeriesClock.Of(series.Times.AsSpan()).Steps[..2]);
        Assert.Equal(kept.Length - 2, fit.Observations);
        Near.Relative(0.0667, fit.Parameters["sigma"].Number, 0.1);
    }

    [Theory]
    [InlineData("ckls", 2)]
    [InlineData("nonlinear-drift", 1)]
    public void AWiderModel_IsTestedAgainstItsSpecialCases(string model, int count)
    {
        var fit = new Study(model).Fit(Paper);

        var tests = fit.Diagnostics.To<ShortRateDiagnostics>().Estimation.LikelihoodRatioTests;

        Assert.Equal(count, tests.Count);
        Assert.All(tests, test => Near.Absolute(
            2 * (fit.LogLikelihood - new Study(test.Restricted).Fit(Paper).LogLikelihood).Value, test.Statistic, 1e-5));
        Assert.All(tests, test => Assert.True(test.Statistic > 0));
        Assert.Contains("Drift", Catalog.Find(model).Plot(fit, Paper).Select(chart => chart.Title));
    }

    [Fact]
    public void ThroughTheYearsNearZero_TheSeriesDoesNotBeatTheExactLikelihood()
    {
        var series = Rates.FedFunds(1990, 2022);

        var (exact, expanded) = (new Study("cir").Fit(series), new Study("ckls", "rho=0.5 starts=8").Fit(series));

        Near.Absolute(exact.LogLikelihood.Value, expanded.LogLikelihood, 0.01);
    }

    [Fact]
    public void ASearchThatEndsOnTheGuard_IsNotSound()
    {
        var fit = new Study("cir", "method=k2 kappa=0.5 alpha=0.05").Fit(Rates.FedFunds(1990, 2016));

        Assert.False(fit.Sound);
        Assert.Contains(fit.Warnings, warning => warning.Contains("edge of the range"));
    }

    [Theory]
    [InlineData("cir", "", 0, "needs positive rates, but has 1 at or under zero; the first is 0 on 1963-11-01")]
    [InlineData("nonlinear-drift", "rho=0", -1, "needs positive rates")]
    [InlineData("ckls", "method=exact", 3, "no exact density")]
    public void WhatCannotBeFitted_IsRefusedWithItsReason(string model, string arguments, double eleventh, string reason) =>
        Assert.Contains(reason, new Study(model, arguments).Refusal(new Series(Paper.Times, Paper.Values.SetItem(10, eleventh))));

    [Theory]
    [InlineData("vasicek", "alpha=0.02 kappa=0.8 sigma=0.02")]
    [InlineData("cir", "alpha=0.02 kappa=0.8 sigma=0.3")]
    [InlineData("inverse-cir", "alpha=15 kappa=0.8 sigma=0.9")]
    [InlineData("ckls", "alpha=0.06 kappa=0.8 sigma=0.3 rho=1.1")]
    public void SimulatedRates_GiveTheirParametersBack(string model, string parameters)
    {
        var study = new Study(model, $"{parameters} steps-per-year=52 unit=fraction");
        var request = new SimulateRequest(model)
        {
            Parameters = study.Parameters,
            Settings = new Dictionary<string, string>(study.Settings) { ["steps"] = "2000" },
            Spot = 0.05,
        };

        // Where Feller's condition fails, a rate within rounding of zero cannot be rebuilt from its changes.
        var rates = study.Runner.Run(request).Paths[0].Prices.Select(rate => model == "cir" ? Math.Max(rate, 1e-17) : rate);
        var fit = new Study(model, "steps-per-year=52 unit=fraction").Fit(new Series([], [.. rates]));

        Assert.All(study.Parameters, own =>
            Near.Absolute(own.Value, fit.Parameters[own.Key].Number, 3.5 * fit.StandardErrors[own.Key].Number, own.Key));
    }

    [Theory]
    [InlineData("cir")]
    [InlineData("ckls")]
    public void AForecast_IsOfTheLevel_AndRevertsAtKappa(string model)
    {
        var study = new Study(model);
        var fit = study.Fit(Paper);
        var (alpha, kappa) = (fit.Parameters["alpha"].Number, fit.Parameters["kappa"].Number);

        var forecast = study.Runner.Run(new ForecastRequest(Study.Instrument, model) { Horizon = 0.5, Spot = 0.03, Steps = [1, 12] });

        Near.Each(
            new[] { 0.5, 1.0 / 12, 1 }.Select(years => alpha + ((0.03 - alpha) * Math.Exp(-kappa * years))),
            [forecast.Mean.Value, .. forecast.Horizons.Select(horizon => horizon.Mean)],
            1e-7);
        Near.Absolute(1, forecast.Density.Sum(point => point.Density) * (forecast.Density[1].Value - forecast.Density[0].Value), 1e-3);
    }

    [Fact]
    public void ComparisonsBacktestsAndUpdates_ScoreTheSameChanges()
    {
        var (study, split) = (new Study("cir"), new DateOnly(1994, 1, 1));
        var request = study.Request(Paper);
        var scored = study.Runner.Run(request with { TestFrom = split }).Fits.Single();
        study.Runner.Run(request with { To = split.AddDays(-1) });
        var later = new InstrumentData(Study.Instrument, study.Runner.AddDataset(Rates.FedFunds(1994, 1998)));

        var updated = study.Runner.Run(new UpdateRequest([later])).Fits.Single();
        var compared = study.Runner.Run(new CompareRequest(request.Instruments, ["cir", "ckls", "gaussian"]) { TestFrom = split });
        var backtest =
            study.Runner.Run(new BacktestRequest(request.Instruments, ["cir"]) { TestFrom = split, Window = 100, Expanding = true });

        Near.Each(
            Enumerable.Repeat(scored.Test.MeanLogScore, 3),
            [updated.Update.MeanLogScore, compared.Scores[0].MeanLogScore, backtest.DensityModels[0].MeanLogScore],
            1e-9);
        Assert.Equal((scored.Spot, scored.State.ToString()), (updated.Spot, updated.State.ToString()));
        Assert.Equal(["ckls", "cir", "gaussian"], compared.Leaderboard.Select(standing => standing.Model));
        Assert.Contains("changes", compared.Warnings.Single());
    }

    [Theory]
    [InlineData("vasicek", "sigma=0.02")]
    [InlineData("ckls", "sigma=0.3 rho=1.2")]
    public void Greeks_AreTheSlopesOfThePrice(string model, string volatility)
    {
        var study = new Study(model, $"alpha=0.07 kappa=0.3 {volatility}");
        OptionPrice At(double spot = 0.05, double years = 1, double rate = 0.04) =>
            study.Price(study.Calls([0.055], years, rate) with { Spot = spot })[0];

        var value = At();

        Near.Relative((At(spot: 0.0501).Price - At(spot: 0.0499).Price).Value / 2e-4, value.Delta, 1e-3);
        Near.Relative((At(years: 0.99).Price - At(years: 1.01).Price).Value / 0.02, value.Theta, 1e-3);
        Near.Relative((At(rate: 0.041).Price - At(rate: 0.039).Price).Value / 0.002, value.Rho, 1e-3);
    }
}
