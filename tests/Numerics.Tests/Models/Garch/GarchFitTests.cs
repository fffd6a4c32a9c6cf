using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Models.Garch;
using CalGrid.Numerics.Models.Garch.Recursions;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Tests.Models.Garch;

public sealed class GarchFitTests
{
    private static readonly Study Plain = new("garch", "mu=0.0004 omega=3e-6 alpha=0.08 beta=0.9");

    public static TheoryData<string, string> Members => [.. from model in Models from shocks in Laws select (model, shocks)];

    private static string[] Models => ["garch", "gjr", "egarch", "aparch"];

    private static string[] Laws => ["normal", "t", "nig", "jumps"];

    internal static Study Member(string model, string shocks) => new Study(model, $"shocks={shocks}")
        .With(model switch
        {
            "garch" => "omega=3e-6 alpha=0.08 beta=0.89",
            "gjr" => "omega=3e-6 alpha=0.04 gamma=0.1 beta=0.88",
            "egarch" => "omega=-0.27 alpha=0.16 gamma=-0.08 beta=0.97",
            _ => "omega=5e-5 alpha=0.08 gamma=0.5 beta=0.9 power=1.4",
        })
        .With(shocks switch { "t" => "nu=6", "nig" => "shape=1.5 skew=-0.2", "jumps" => "intensity=0.05 jumpSigma=0.025", _ => "" });

    [Theory]
    [MemberData(nameof(Members))]
    public void TheGradient_IsExact(string model, string shocks)
    {
        var sample = new GarchSample([.. Plain.SimulateReturns(300).Values], new ReturnScale(ReturnUnit.Fraction, 252), 0.03, null);
        foreach (var mean in Enum.GetValues<MeanKind>())
        {
            var specification = new GarchSpecification(Enum.Parse<VarianceKind>(model, true), Enum.Parse<ShockKind>(shocks, true), mean);
            Study.CheckGradient(new GarchLikelihood(specification, sample));
        }
    }

    [Theory]
    [MemberData(nameof(Members))]
    public void SimulatedReturns_GiveTheirParametersBack(string model, string shocks)
    {
        var truth = Member(model, shocks).With(shocks is "nig" or "normal" ? "mean=premium premium=0.05" : "mu=0.0004");

        truth.CheckRecovered(truth.Unpinned().With("grid=8 starts=1").Fit(truth.SimulateReturns(8000)));
    }

    [Theory]
    [InlineData("garch", "shocks=normal")]
    [InlineData("gjr", "shocks=jumps")]
    [InlineData("egarch", "shocks=t")]
    [InlineData("aparch", "shocks=nig mean=premium")]
    public void FractionsAndPercentages_GiveTheSameDynamicsAndPrices(string model, string settings)
    {
        var returns = Member(model, "nig").With("mu=0.0004").SimulateReturns(1500).Values;
        var (inFractions, inPercent) = (new Study(model, $"{settings} starts=1"), new Study(model, $"{settings} starts=1"));

        var fractions = inFractions.Fit(Study.Undated(returns));
        var percent = inPercent.Fit(Study.Undated(returns.Select(value => 100 * value)));

        Near.Absolute(fractions.LogLikelihood.Value - (1500 * Math.Log(100)), percent.LogLikelihood, 1e-6);
        foreach (var (name, value) in fractions.Parameters)
        {
            var expected = (name, model) switch
            {
                ("mu" or "jumpSigma", _) => 100 * value.Number,
                ("omega", "egarch") => value.Number + ((1 - fractions.Parameters["beta"].Number) * Math.Log(1e4)),
                ("omega", _) => value.Number * Math.Pow(100, fractions.Parameters.GetValueOrDefault("power", 2).Number),
                _ => value.Number,
            };
            Near.Relative(expected, percent.Parameters[name].Number, 1e-4, name);
        }

        double Call(Study study) =>
            study.Price(study.With("paths=2000").Calls([100], 0.1, 0.02) with { Instrument = Study.Instrument })[0].Price.Value;
        if (!settings.Contains("=t"))
        {
            Near.Relative(Call(inFractions), Call(inPercent), 1e-4);
        }
    }

    [Theory]
    [InlineData("garch")]
    [InlineData("gjr")]
    [InlineData("egarch")]
    [InlineData("aparch")]
    public void WithoutClustering_OrWithMostlyZeros_EstimatesAreKeptAndEveryMissingErrorHasAReason(string model)
    {
        var noise = Simulated.Normal(1000).Select(value => value / 100).ToArray();
        var gate = Simulated.Normal(1000, seed: 2);

        var calm = new Study(model).Fit(Study.Undated(noise));
        var stale = new Study(model).Fit(Study.Undated(noise.Select((value, day) => gate[day] > 0.8 ? value : 0)));
        var collapsed = new Study(model, "shocks=t starts=1").Fit(Study.Undated(noise.Select((value, day) => gate[day] > 0.8 ? value : 0)));

        Assert.Contains(stale.Warnings, warning => warning.Contains("exactly 0"));
        Assert.Contains(collapsed.Warnings, warning => warning.Contains("collapses"));
        Assert.True(calm.Sound && stale.Sound);
        foreach (var fit in new[] { calm, stale, collapsed })
        {
            Assert.All(fit.Parameters.Values, value => Assert.True(double.IsFinite(value.Number)));
            foreach (var (name, error) in fit.StandardErrors.Where(error => !(error.Value.Number > 0)))
            {
                Assert.Contains(
                    fit.Warnings,
                    warning => warning.StartsWith($"{name} ", StringComparison.Ordinal) && warning.Contains("no standard error"));
            }
        }
    }

    [Fact]
    public void AVarianceThatKeepsGrowing_EndsOnThePersistenceBoundary()
    {
        var fit = new Study("garch").Fit(Study.Undated(Simulated.Normal(1500).Select((value, day) => value * Math.Exp(day / 200.0) / 1e5)));

        Assert.True(fit.Sound);
        Near.Absolute(1, fit.Parameters["alpha"].Number + fit.Parameters["beta"].Number, 1e-9);
        Assert.Contains("persistence <= 1", fit.Diagnostics.To<GarchDiagnostics>().Estimation.OnBounds);
    }

    [Theory]
    [InlineData("normal")]
    [InlineData("t")]
    [InlineData("nig")]
    [InlineData("jumps")]
    public void TheForecastDensity_IsAProperOneWithTheStatedMoments(string shocks)
    {
        var truth = Member("gjr", shocks).With("mu=0.0004");
        var density = ((IDensityModel)Catalog.Find("gjr")).CreateFilter(truth.Fit(truth.SimulateReturns(100))).Forecast();
        double Integral(Func<double, double> weight, double to = 3) => MathNet.Numerics.Integration.SimpsonRule.IntegrateComposite(
            value => weight(value) * Math.Exp(density.LogDensity(value)), -3, to, 20_000);

        Near.Absolute(1, Integral(_ => 1), 1e-8);
        Near.Relative(density.Variance, Integral(value => Math.Pow(value - density.Mean, 2)), 1e-6);
        Near.Absolute(0.01, Integral(_ => 1, density.Quantile(0.01)), 1e-8);
        Near.Absolute(0.9, Integral(_ => 1, density.Quantile(0.9)), 1e-8);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-0.5)]
    public void ANigShapeOfAMillion_IsNormal(double skew) =>
        Assert.All(
            [-6, -1, 0, 0.3, 4],
            z => Near.Absolute(Normal.PDFLn(0, 1, z), new NigShocks(1e6, skew).At(z, 1).LogDensity, 1e-4 * Math.Abs(skew) * 2 + 1e-8));

    [Theory]
    [InlineData(0.05, 0.95)]
    [InlineData(0.3, -0.5)]
    [InlineData(100, -0.95)]
    public void TheNigQuadrature_HoldsAcrossTheRangeThatIsSearched(double shape, double skew)
    {
        var nodes = new NigShocks(shape, skew).Quadrature(1, double.NegativeInfinity, double.PositiveInfinity);

        Near.Each(
            [1, 0, 1], Enumerable.Range(0, 3).Select(power => nodes.Sum(node => node.Probability * Math.Pow(node.Shock, power))), 1e-7);
    }

    [Theory]
    [InlineData("normal")]
    [InlineData("jumps")]
    public void OneEnormousOutlier_LeavesTheLikelihoodFinite(string shocks)
    {
        double[] returns = [.. Plain.SimulateReturns(5000).Values];
        returns[2500] = 40;

        Assert.True(
            double.IsFinite(new Study("garch", $"shocks={shocks} starts=1 grid=4").Fit(Study.Undated(returns)).LogLikelihood.Value));
    }

    [Fact]
    public void GjrAndAparch_ContainGarch()
    {
        var returns = Plain.SimulateReturns(1500);
        var garch = new Study("garch").Fit(returns);

        Near.Absolute(garch.LogLikelihood.Value, new Study("gjr", "gamma=0").Fit(returns).LogLikelihood, 1e-7);
        Near.Absolute(garch.LogLikelihood.Value, new Study("aparch", "gamma=0 power=2").Fit(returns).LogLikelihood, 1e-7);
    }
}
