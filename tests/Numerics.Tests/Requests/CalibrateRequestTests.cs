using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;

namespace CalGrid.Numerics.Tests.Requests;

public sealed class CalibrateRequestTests
{
    private static readonly string[] Models = ["hme", "mixture", "garch", "gaussian"];
    private static readonly Dictionary<string, string> Small = new()
    {
        ["hme.starts"] = "4",
        ["mixture.starts"] = "4",
        ["experts"] = "2",
        ["lags"] = "1",
    };

    private readonly LocalRunner _runner = new();

    [Fact]
    public void ABadSeries_FailsAloneWithItsReason()
    {
        Series Prices(IEnumerable<double> closes) => new([], [.. closes]);
        InstrumentData[] batch =
        [
            Add("constant", Prices(Enumerable.Repeat(7.0, 500))),
            Add("short", Simulated.Daily(Simulated.Normal(12))),
            Add("good", Simulated.Daily(Simulated.TwoRegimes(500))),
            Add("negative", Prices([1, 2, -3, 4])),
        ];

        var result = _runner.Run(new CalibrateRequest(batch, Models) { Settings = Small });

        Assert.Equal(JobStatus.Partial, result.Status);
        Assert.Equal(Models.Select(model => ("good", model)), result.Fits.Select(fit => (fit.Instrument, fit.Model)));
        Assert.Equal(4, result.Failures.Count(failure => failure.Instrument == "constant" && failure.Reason.Contains("constant")));
        Assert.Equal(4, result.Failures.Count(failure => failure.Instrument == "short" && failure.Reason.Contains("12 returns")));
        Assert.Equal(4, result.Failures.Count(failure => failure.Instrument == "negative" && failure.Reason.Contains("position 3 is -3")));
    }

    [Fact]
    public void Windows_AreInclusive_AndTrainingUsesOnlyClosesInsideIt()
    {
        var series = new Series(
            [.. Enumerable.Range(0, 10).Select(day => Simulated.FirstDay.AddDays(day))],
            [.. Enumerable.Range(0, 10).Select(day => Math.Exp(day * day))]);

        var sample = ReturnSample.Cut(series, new(Simulated.Day(1), Simulated.Day(3)), new DateWindow(Simulated.Day(6), Simulated.Day(7)));

        Near.Each([3, 5], sample.Training, 1e-12);
        Near.Each([7, 9], sample.Gap, 1e-12);
        Near.Each([11, 13], sample.Test, 1e-12);
        Assert.Equal((Simulated.FirstDay.AddDays(7), Math.Exp(49)), (sample.AsOf, sample.LastClose));
    }

    [Fact]
    public void ATestObservation_ChangesNoEstimate_AndNoEarlierForecast()
    {
        var returns = Simulated.TwoRegimes(700);
        double[] altered = [.. returns[..650], 9, .. returns[651..]];
        IReadOnlyList<Fit> Fit(double[] values, int lastDay) =>
            _runner
                .Run(
                    new CalibrateRequest([Add("x", Simulated.Daily(values))], Models)
                    {
                        Settings = Small,
                        TestFrom = Simulated.Day(600),
                        TestTo = Simulated.Day(lastDay),
                    })
                .Fits;

        var original = Fit(returns, 699);

        Assert.Equal(Fit(returns, 649).Select(fit => fit.Test), Fit(altered, 649).Select(fit => fit.Test));
        Assert.All(original.Zip(Fit(altered, 699)), pair =>
        {
            Assert.Equal(pair.First.LogLikelihood, pair.Second.LogLikelihood);
            Assert.True(pair.First.Test.MeanLogScore > pair.Second.Test.MeanLogScore);
        });
    }

    [Theory]
    [InlineData("hme")]
    [InlineData("mixture")]
    [InlineData("garch")]
    [InlineData("gaussian")]
    public void Forecast_IsTheDensityThatWouldScoreTheNextReturn(string model)
    {
        var returns = Simulated.TwoRegimes(601);
        var request = new CalibrateRequest([Add("x", Simulated.Daily(returns))], Models) { Settings = Small, To = Simulated.Day(599) };
        var scored = _runner.Run(request with { TestTo = Simulated.Day(600) }).Fits.Single(fit => fit.Model == model);
        var unscored = _runner.Run(request).Fits.Single(fit => fit.Model == model);

        var forecast = _runner.Run(new ForecastRequest("x", model));

        var density = ((IDensityModel)Catalog.Find(model)).CreateFilter(unscored).Forecast();
        double Integral(Func<double, double> weight, double to) =>
            GaussLegendreRule.Integrate(x => weight(x) * Math.Exp(density.LogDensity(x)), -12, to, 512);
        Assert.Equal((2, Simulated.FirstDay.AddDays(599)), (forecast.Version, forecast.AsOf));
        Near.Absolute(scored.Test.MeanLogScore, density.LogDensity(returns[600]), 1e-12);
        Near.Absolute(1, Integral(_ => 1, 12), 1e-9);
        Assert.All(forecast.Quantiles, point => Near.Absolute(point.Probability, Integral(_ => 1, point.Value), 1e-9));
        Assert.All(forecast.Risk, risk =>
            Near.Absolute(-Integral(x => x, -risk.ValueAtRisk) / (1 - risk.Confidence), risk.ExpectedShortfall, 1e-7));
    }

    [Fact]
    public void PinnedGaussian_GivesTheTextbookRisk()
    {
        var pins = new Dictionary<string, double> { ["mu"] = 0, ["sigma"] = 1 };
        _runner.Run(new CalibrateRequest([Add("x", Simulated.Daily(Simulated.Normal(50)))], ["gaussian"]) { Parameters = pins });

        var risk = _runner.Run(new ForecastRequest("x", "gaussian") { Confidence = [0.975] }).Risk.Single();

        Near.Absolute(1.959963985, risk.ValueAtRisk, 1e-8);
        Near.Absolute(Normal.PDF(0, 1, 1.959963985) / 0.025, risk.ExpectedShortfall, 1e-8);
    }

    [Theory]
    [InlineData("""{ "models": ["hmm"] }""", "Did you mean 'hme'?")]
    [InlineData("""{ "settings": { "start": 5 } }""", "Did you mean 'starts'?")]
    [InlineData("""{ "settings": { "starts": 0 } }""", "'starts' must be a whole number from 1")]
    [InlineData("""{ "settings": { "garch.starts": 5 } }""", "Unknown hme setting 'garch.starts'")]
    [InlineData("""{ "parameters": { "sigma": 1 } }""", "is only ever estimated")]
    [InlineData("""{ "to": "2001-01-01", "testFrom": "2001-01-01" }""", "would not be out of sample")]
    [InlineData("""{ "from": "2002-01-01", "to": "2001-01-01" }""", "begins on 2002-01-01, after its end")]
    [InlineData("""{ "testTo": "2001-01-01" }""", "an end but no start")]
    [InlineData("""{ "sead": 1 }""", "sead")]
    [InlineData("""{ "models": null }""", "$.models")]
    [InlineData("""{ "models": [null] }""", "$.models[0]")]
    [InlineData(
        """{ "instruments": [{ "instrument": "a", "dataset": "d" }, { "instrument": "a", "dataset": "e" }] }""",
        "'a' is given twice")]
    public void AWrongRequest_IsRefusedWithItsCause(string changes, string cause)
    {
        var json = RequestFormat.Standard.Write(new CalibrateRequest([new("x", "d")], ["hme"]));
        foreach (var (name, value) in System.Text.Json.Nodes.JsonNode.Parse(changes).AsObject())
        {
            json[name] = value?.DeepClone();
        }

        Assert.Contains(cause, Assert.Throws<InputException>(() => RequestFormat.Standard.Read(json).Resolve(_runner)).Message);
    }

    private InstrumentData Add(string name, Series series) => new(name, _runner.AddDataset(series));
}
