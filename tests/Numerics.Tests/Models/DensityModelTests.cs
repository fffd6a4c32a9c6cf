using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Statistics;
using MathNet.Numerics.Integration;

namespace CalGrid.Numerics.Tests.Models;

/// <summary>What must hold for every density model of the catalog, and for the variants that take other code.</summary>
public sealed class DensityModelTests
{
    private const int Training = 400;

    private static readonly double[] Returns = new Study("gjr", "shocks=t omega=2e-6 alpha=0.05 beta=0.85 gamma=0.1 nu=6")
        .Simulate(Training + 40).Paths[0].Returns.ToArray();

    private static readonly double[] Signal = Simulated.Normal(Returns.Length, seed: 5);

    public static TheoryData<string> Variants =>
    [
        .. Catalog.All.Where(model => model is IDensityModel and not RateModel).Select(model => model.Id),
        "hme:noise=t:average=true", "hme:hidden=2", "hme:inputs=signal", "gated-experts:inputs=signal:hidden=1", "mixture:noise=t",
        "gjr:shocks=nig", "garch:shocks=jumps",
    ];

    [Theory]
    [MemberData(nameof(Variants))]
    public void Forecasts_IgnoreLaterObservations(string name)
    {
        const int Changed = 17;
        List<(double Mean, double Log, double Tail)> Forecasts(Series series)
        {
            var (model, fit, sample) = Train(name, series);
            return
            [
                .. model.CreateFilter(fit).Forecasts(sample, Training)
                    .Select(step => (step.Density.Mean, step.Density.LogDensity(0.003), step.Density.Cumulative(-0.01))),
            ];
        }

        static double[] Shocked(double[] values) => [.. values.Select((value, step) => step >= Training + Changed ? value - 0.05 : value)];
        var (before, after) = (Forecasts(SeriesOf(Returns, Signal)), Forecasts(SeriesOf(Shocked(Returns), Shocked(Signal))));

        // The forecast of the first changed step is itself made before that step is seen.
        Assert.Equal(before[..(Changed + 1)], after[..(Changed + 1)]);
        var hasMemory = Math.Abs(before[0].Log - before[^1].Log) > 1e-9;
        Assert.Equal(hasMemory, Math.Abs(before[Changed + 1].Log - after[Changed + 1].Log) > 1e-9);
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void Forecast_IntegratesToOne_AndAgreesWithItsMomentsScoresAndDraws(string name)
    {
        var (model, fit, sample) = Train(name, SeriesOf(Returns, Signal));
        var filter = model.CreateFilter(fit);
        filter.Advance(sample, Training, Training + 10);
        var density = filter.Forecast();
        var width = 0.01 * Math.Sqrt(density.Variance);
        double At(double u) => density.Mean + (width * Math.Sinh(u));
        double Integral(Func<double, double> weight, double top) => Enumerable.Range(0, 400).Sum(panel => GaussLegendreRule.Integrate(
            u => weight(At(u)) * Math.Exp(density.LogDensity(At(u))) * width * Math.Cosh(u),
            double.Lerp(-16, top, panel / 400.0),
            double.Lerp(-16, top, (panel + 1) / 400.0),
            6));

        Near.Absolute(1, Integral(_ => 1, 16), 1e-6, "mass");
        Near.Absolute(density.Mean, Integral(value => value, 16), 1e-7, "mean");
        Near.Absolute(0.05, Integral(_ => 1, Math.Asinh((density.Quantile(0.05) - density.Mean) / width)), 1e-6, "quantile");
        var random = new PathRandom(1, 0);
        Assert.InRange(
            ForecastTests.Uniformity([.. Enumerable.Range(0, 2000).Select(_ => density.Cumulative(filter.Draw(random)))]).PValue, 1e-3, 1);
        Near.Absolute(density.LogDensity(0.02), filter.Copy().Observe(0.02), 1e-12, "score");
        Assert.Equal(density.Mean, filter.Forecast().Mean);
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void AnUpdate_LeavesAFitWhereATestWindowWould_AndItStillPlots(string name)
    {
        var (variant, runner, whole) = (DensityVariant.Parse(name), new LocalRunner(), SeriesOf(Returns, Signal));
        InstrumentData[] Data(string instrument, Series series) => [new(instrument, runner.AddDataset(series))];
        Series Rows(Range rows) =>
            new(whole.Times[rows], whole.Values[rows], whole.Measure) { Inputs = [new("signal", [.. Signal[rows]])] };
        var request =
            new CalibrateRequest(Data("x", whole), [variant.Model.Id]) { Settings = Quick(variant), To = Simulated.Day(Training - 1) };
        var scored = runner.Run(request with { Instruments = Data("scored", whole), TestFrom = Simulated.Day(Training) }).Fits.Single();
        runner.Run(request);
        var update = new UpdateRequest([Data("x", Rows(Training..(Training + 5)))[0] with { StartFrom = Version(1) }]);
        Dictionary<string, int> Version(int number) => new() { [variant.Model.Id] = number };

        runner.Run(update);
        var updated = runner.Run(new UpdateRequest([Data("x", whole)[0] with { StartFrom = Version(2) }])).Fits.Single();

        Assert.Equal((scored.State?.GetRawText(), scored.AsOf, 3), (updated.State?.GetRawText(), updated.AsOf, updated.Version));
        Assert.Equal((1, 40), (updated.Update.Version, updated.Update.Observations));
        Near.Absolute(scored.Test.MeanLogScore, updated.Update.MeanLogScore, 1e-12);
        Assert.NotEmpty(variant.Model.Describe(updated).SelectMany(table => table.Rows));
        Assert.Contains("PIT histogram, in sample", variant.Model.Plot(updated, whole).Select(chart => chart.Title));
        Assert.Contains("PIT histogram, test window", variant.Model.Plot(scored, whole).Select(chart => chart.Title));
    }

    [Theory]
    [InlineData("garch", "shocks=t")]
    [InlineData("gjr", "shocks=nig")]
    [InlineData("nig", "")]
    [InlineData("vg", "")]
    [InlineData("hme", "experts=2 lags=1 noise=t starts=4")]
    [InlineData("gated-experts", "experts=2 lags=1 starts=4")]
    public void AFitThatCollapsesOntoRepeatedReturns_KeepsItsEstimatesButIsNotSound(string model, string settings)
    {
        var stale = Returns.Zip(Signal, (value, signal) => signal > 0.6 ? value : 0);

        var fit = new Study(model, settings).Fit(Study.Undated(stale));

        Assert.False(fit.Sound);
        Assert.NotEmpty(fit.Parameters);
        Assert.NotEmpty(fit.Warnings);
    }

    private static Series SeriesOf(double[] returns, double[] signal) =>
        new(Simulated.Daily(returns).Times, [.. returns], SeriesMeasure.Return) { Inputs = [new("signal", [.. signal])] };

    private static Dictionary<string, string> Quick(DensityVariant variant)
    {
        var small = new Dictionary<string, string> { ["starts"] = "3", ["experts"] = "2", ["lags"] = "2", ["grid"] = "4" };
        return variant.Settings
            .UnionBy(small.Where(pair => variant.Model.Settings.Any(setting => setting.Name == pair.Key)), pair => pair.Key)
            .ToDictionary();
    }

    private static (ReturnModel Model, Fit Fit, ReturnSample Sample) Train(string name, Series series)
    {
        var variant = DensityVariant.Parse(name);
        var sample = ReturnSample.Between(series, 0, Training, Training, series.Values.Length);
        return (variant.Model, variant.Model.Train(sample, new CalibrationOptions { Settings = new(Quick(variant)) }).Run(), sample);
    }
}
