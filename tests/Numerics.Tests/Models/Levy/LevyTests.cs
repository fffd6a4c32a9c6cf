using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Models.Levy;
using MathNet.Numerics;

namespace CalGrid.Numerics.Tests.Models.Levy;

public sealed class LevyTests
{
    // Independent computations, for a quarter of a year without drift.
    [Theory]
    [InlineData("vg", new[] { 0.12, 0.2, -0.14 }, new[] { 0.4455611381439949, 5.260769979038816, 3.888418959391262, 0.05664630170453241 })]
    [InlineData("nig", new[] { 15, -5, 0.5 }, new[] { 0.8575370574204039, 4.546209178755271, 3.5995163545343805, 0.36993925681965395 })]
    public void Density_MatchesTheReference(string id, double[] parameters, double[] expected)
    {
        var law = Model(id).CreateLaw(parameters);
        var density = law.Over(0.25, 0.25 * law.Cumulants.Mean);

        Near.Each(expected, new[] { -0.2, -0.05, 0.03, 0.15 }.Select(value => Math.Exp(density.LogDensity(value))), 1e-9);
    }

    [Theory]
    [InlineData("vg", new[] { 0.12, 0.2, -0.14 })]
    [InlineData("nig", new[] { 15, -5, 0.5 })]
    public void Cumulants_MatchTheDensity(string id, double[] parameters)
    {
        var law = Model(id).CreateLaw(parameters);
        var density = law.Over(1, 0);
        double Moment(int power) =>
            Enumerable.Range(-4000, 8000).Sum(point => Math.Pow(point * 1e-3, power) * Math.Exp(density.LogDensity(point * 1e-3)) * 1e-3);

        var (_, variance, third, fourth) = law.Cumulants;
        Near.Each([variance, third, fourth], [Moment(2), Moment(3), Moment(4) - (3 * variance * variance)], 1e-9);
    }

    [Theory]
    [InlineData(0.06, 1e-9)]
    [InlineData(0.5, 0.3)]
    [InlineData(3.7, 2)]
    [InlineData(40, 300)]
    public void LogBessel_MatchesTheLibrary(double order, double x) =>
        Near.Absolute(Math.Log(SpecialFunctions.BesselK(order, x)), LogBesselK.At(order, x).Value, 1e-11);

    [Theory]
    [InlineData("vg")]
    [InlineData("nig")]
    public void Gradient_IsExact(string id) =>
        Study.CheckGradient(
            Model(id).LikelihoodOf(new LevySample([.. Simulated.TwoRegimes(200).Select(value => value / 100)], 1.0 / 252, 1e-4)));

    [Theory]
    [InlineData("vg", "mu=0.0003 sigma=0.2 nu=0.002 theta=-0.6")]
    [InlineData("nig", "mu=0.0003 alpha=60 beta=-10 delta=2")]
    public void Fit_RecoversTheParameters(string id, string truth)
    {
        var study = new Study(id, truth);

        study.CheckRecovered(study.Unpinned().With("starts=1 grid=4").Fit(study.SimulateReturns(1500)));
    }

    private static LevyModel Model(string id) => (LevyModel)Numerics.Models.Catalog.Find(id);
}
