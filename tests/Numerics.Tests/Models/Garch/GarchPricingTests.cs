using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models.Garch;
using CalGrid.Numerics.Models.Garch.Recursions;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Tests.Models.Garch;

public sealed class GarchPricingTests
{
    private static readonly Study Flat = new("garch", $"mu=0.0005 omega={0.04 / 252} alpha=0 beta=0");

    [Theory]
    [MemberData(nameof(GarchFitTests.Members), MemberType = typeof(GarchFitTests))]
    public void EveryVectorWidth_DrawsThePathsOfTheScalarTwin(string model, string shocks)
    {
        var setup = GarchSetup.Of(Enum.Parse<VarianceKind>(model, true), GarchFitTests.Member(model, shocks).With("premium=0.2").Input);
        var measures = shocks == "t" ? [MeasureKind.Entropy] : Enum.GetValues<MeasureKind>();
        foreach (var process in measures.Select(measure => setup.RiskNeutral(measure, 0, 1)).Append((GarchProcess)setup.HistoricalPaths()))
        {
            var twin = Enumerable.Range(512, PathWalker.Paths).Select(path => process.Walk(7, path, 12)).ToList();
            var widths = new[] { process.CreateWalker<Lanes128>(), process.CreateWalker<Lanes256>(), process.CreateWalker<Lanes512>() };
            foreach (var walker in model == "gjr" ? widths : widths[1..2])
            {
                var logReturns = new double[PathWalker.Paths];
                walker.Restart(7, 512);
                walker.Observe(4.5, logReturns);
                walker.Observe(12, logReturns);

                // With jumps the twin solves for each Esscher tilt, where the lanes read a table.
                Near.Each(twin, logReturns, shocks == "jumps" ? 1e-6 : 1e-10, $"{process.Measure.Kind}");
            }
        }
    }

    [Theory]
    [InlineData("normal", "mu=0.0006")]
    [InlineData("nig", "premium=0.05")]
    [InlineData("jumps", "mu=0.0006")]
    public void TheTiltTable_KeepsEachStepAMartingale(string shocks, string mean)
    {
        var setup = GarchSetup.Of(VarianceKind.Gjr, GarchFitTests.Member("gjr", shocks).With(mean).Input);
        var process = setup.RiskNeutral(MeasureKind.Entropy, 0.02, 1);
        foreach (var variance in new[] { 1.1e-5, 1.37e-4, 2.9e-3, 0.039 })
        {
            var tilt = process.Tilts(1).ScaledTilt(Math.Log(variance)) / Math.Sqrt(variance);
            var law = (
                from index in Enumerable.Range(-4000, 8001)
                let shock = index * Math.Sqrt(process.Measure.Shocks.TotalVariance(variance)) / 100
                let gain = Math.Exp(process.Measure.Mean.At(variance) + shock) - 1
                select (Gain: gain, Weight: Math.Exp((tilt * gain) + process.Measure.Shocks.At(shock, variance).LogDensity))).ToList();

            Near.Absolute(0, law.Sum(node => node.Gain * node.Weight) / law.Sum(node => node.Weight), 3e-8, $"drift at {variance}");
        }
    }

    [Theory]
    [InlineData("nig", "esscher", 0.3)]
    [InlineData("nig", "entropy", 20.5)]
    [InlineData("t", "entropy", 5.5)]
    [InlineData("jumps", "esscher", 20.5)]
    [InlineData("jumps", "mean-correcting", 0.3)]
    public void BeforeTheControlVariate_TheDiscountedPriceIsAMartingale(string shocks, string measure, double steps)
    {
        var study = GarchFitTests.Member("egarch", shocks).With($"mu=0.002 measure={measure}");
        var walker = GarchSetup.Of(VarianceKind.Egarch, study.Input).PricingPaths().Create(0.05, 1).CreateWalker();
        var growth = new RunningStatistics();
        var logReturns = new double[PathWalker.Paths];
        for (var tile = 0; tile < 200; tile++)
        {
            walker.Restart(1, tile * PathWalker.Paths);
            walker.Observe(steps, logReturns);
            growth.PushRange(logReturns.Select(Math.Exp));
        }

        Near.Absolute(1, growth.Mean, 4 * growth.StandardDeviation / Math.Sqrt(growth.Count));
    }

    // At the lower variance the weight of a total loss is about exp(35), and crashes carry much of the change of measure.
    [Theory]
    [InlineData(0.002, 0.3)]
    [InlineData(1e-4, 0.6)]
    public void StudentShocks_UnderTheEntropyMeasure_GiveThePricesOfTheWeightedDensity(double variance, double premium)
    {
        var study = new Study("garch", $"nu=5 premium={premium} omega={variance} alpha=0 beta=0 measure=entropy paths=300000 greeks=false");
        var measure = GarchSetup.Of(VarianceKind.Garch, study.Input).RiskNeutral(MeasureKind.Entropy, 0, 1).Measure;
        var tilt = measure.Tilt(variance);
        var law = (
            from index in Enumerable.Range(-20_000, 40_001)
            let shock = Math.Sqrt(variance) * Math.Sinh(index * 0.0005)
            let spot = 100 * Math.Exp(Math.Min(measure.Mean.At(variance) + shock, 50))
            let logWeight = (tilt * ((spot / 100) - 1)) + measure.Shocks.At(shock, variance).LogDensity
            select (Spot: spot, Weight: Math.Cosh(index * 0.0005) * Math.Exp(logWeight))).ToList();
        double Call(double strike) => law.Sum(node => Math.Max(node.Spot - strike, 0) * node.Weight) / law.Sum(node => node.Weight);

        Near.Absolute(100, Call(0), 1e-6);
        Assert.All(
            study.Price([90, 100, 102], 1 / 252.0), price => Near.Absolute(Call(price.Strike), price.Price, 4 * price.StandardError.Value));
    }

    [Theory]
    [InlineData("esscher", 0.125, OptionType.Call)]
    [InlineData("mean-correcting", 30 / 365.0, OptionType.Put)]
    [InlineData("esscher", 0.5 / 365, OptionType.Call)]
    public void AConstantVariance_GivesBlackScholesWithItsGreeks(string measure, double maturity, OptionType type)
    {
        var study = Flat.With($"measure={measure} paths=200000");
        var exact = Black.Value(new Contract(100, maturity, type), ForwardCurve.Flat(100, 0.05, 0.01), 0.2);

        var price = study.Price(study.Calls([], 0, 0.05, 0.01) with { Contracts = [new OptionTerms(100, maturity) { Type = type }] })[0];

        Near.Absolute(exact.Price.Value, price.Price, 4 * price.StandardError.Value);
        Near.Relative(exact.Delta.Value, price.Delta, 0.01, "delta");
        Near.Relative(exact.Gamma.Value, price.Gamma, 0.03, "gamma");
        Near.Relative(exact.Vega.Value, price.Vega, 0.01, "vega");
        Near.Relative(exact.Theta.Value, price.Theta, 0.06, "theta");
        Near.Relative(exact.Rho.Value, price.Rho, 0.02, "rho");
    }

    [Theory]
    [InlineData("shocks=t nu=6 mu=0", "esscher measure does not exist for shocks=t")]
    [InlineData("shocks=t nu=6 mu=0 measure=mean-correcting", "mean-correcting measure does not exist for shocks=t")]
    [InlineData("shocks=t nu=6 premium=-0.05 measure=entropy", "without a positive risk premium")]
    [InlineData("premium=-0.05 measure=entropy", "risk premium is negative")]
    [InlineData("shape=0.011 skew=0.5 mu=0 measure=mean-correcting", "expected price infinite")]
    [InlineData("shape=0.05 skew=0 premium=0.5", "Esscher measure does not exist")]
    [InlineData("shocks=normal nu=6", "'nu' has no use with shocks=normal")]
    [InlineData("shocks=nig shape=2", "'skew' is missing")]
    public void WhatCannotBePriced_IsRefusedWithTheReason(string arguments, string reason)
    {
        var study = new Study("garch", $"omega=3e-6 alpha=0.08 beta=0.9 paths=1000 {arguments}");

        Assert.Contains(reason, study.PriceRefusal(0.1));
    }

    [Fact]
    public void AGreekWhoseScenarioHasNoMeasure_IsNullWithTheReason_AndThePriceStands()
    {
        var price =
            new Study("garch", "mu=-0.00005 omega=1e-4 alpha=0 beta=0 measure=entropy paths=1000").Price([100], 0.1, rate: -0.0001)[0];

        Assert.NotNull(price.Price);
        Assert.Null(price.Rho);
        Assert.Contains("risk premium is negative", price.Warnings[0]);
    }

    [Fact]
    public void AFit_IsNotPricedUnderAnotherLaw()
    {
        var study = new Study("garch");
        study.Fit(Flat.SimulateReturns(200));

        var request = study.With("shocks=nig").Calls([100], 0.1) with { Instrument = Study.Instrument };

        Assert.Contains("made with shocks=normal", Assert.Throws<InputException>(() => study.Runner.Run(request)).Message);
    }
}
