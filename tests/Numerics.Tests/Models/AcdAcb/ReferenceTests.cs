using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models.AcdAcb;
using CalGrid.Numerics.Pricing;

namespace CalGrid.Numerics.Tests.Models.AcdAcb;

/// <summary>Tables 3 and 4 of Prigent, Renault and Scaillet, and values from an independent implementation at their estimates.</summary>
public sealed class ReferenceTests
{
    private static readonly double[] Strikes = [90, 95, 100, 105, 110];
    private static readonly ForwardCurve Market = ForwardCurve.Flat(100, 0.05);

    private static IEnumerable<Contract> Calls => Strikes.Select(strike => new Contract(strike, 0.25, OptionType.Call));

    [Fact]
    public void Table3_BlackScholesRow() =>
        Near.Each([13.5285, 10.2305, 7.503, 5.34, 3.6926], Calls.Select(call => Black.Price(call, Market, 0.3467)), 6e-5);

    [Theory]
    [InlineData(new[] { 12.2633, 8.5415, 5.5638, 3.4205, 2.0076 }, new[] { 0.2544, 0.2504, 0.2482, 0.249, 0.2516 })]
    [InlineData(new[] { 12.8271, 9.3088, 6.4706, 4.3594, 2.8766 }, new[] { 0.2977, 0.2949, 0.2943, 0.297, 0.3018 })]
    [InlineData(new[] { 13.1964, 9.8069, 7.043, 4.9518, 3.4201 }, new[] { 0.324, 0.323, 0.3233, 0.3271, 0.3319 })]
    public void Table4_FollowsFromTable3(double[] prices, double[] volatilities) =>
        Near.Each(volatilities, Calls.Zip(prices, (call, price) => ImpliedVolatility.Of(call, Market, price).Value), 6e-5);

    [Theory]
    [InlineData("omega=2.3173 alpha=0.2293 beta=0.5912 shape=0.3998", 7, -82.4218463458, 9.0075362112)]
    [InlineData("omega=2.3173 alpha=0.2293 beta=0.5912 shape=1", 7, -92.1932753609, 9.0075362112)]
    [InlineData("omega=2000 alpha=0.15 beta=0.75 shape=0.7 form=linear", 9000, -87.6304051742, 9832.1708515167)]
    public void DurationLikelihood(string arguments, double firstPsi, double logLikelihood, double nextPsi)
    {
        var study = new Study("acd-acb", arguments);
        double[] durations = [310, 45, 5200, 12, 880, 23000, 150, 1, 3900, 640];
        var likelihood = new DurationLikelihood(DurationSpecification.Grid(study.Input.Settings).Single(), durations, firstPsi);
        double[] parameters = [.. study.Parameters.Values];

        Near.Absolute(logLikelihood, likelihood.Evaluate(parameters, [], []), 1e-8);
        Near.Absolute(nextPsi, likelihood.Residuals(parameters).State.Psis[0], 1e-8);
    }

    [Fact]
    public void MarkLikelihood()
    {
        var likelihood = new MarkLikelihood(new MarkSpecification(1, 1, 1), [1, 0, 0, 1, 0, 1, 1, 1, 0, 1], firstPi: 0.62);
        double[] parameters = [0.3608, -0.8043, 0.4863, -0.2827];

        Near.Absolute(-6.2332999036, likelihood.Evaluate(parameters, [], []), 1e-8);
        Near.Absolute(0.4244077453, MarkModel.Probability(likelihood.Residuals(parameters).State.Logits[0]), 1e-8);
    }

    [Theory]
    [InlineData(0, 0.9378049122, 0.4950001667)]
    [InlineData(0.002, 0.9767099748, 0.5450468635)]
    public void MinimalMartingaleMeasure(double accrual, double hazardFactor, double upProbability)
    {
        Near.Absolute(hazardFactor, MinimalMeasure.HazardFactor(0.02, 0.62, accrual), 1e-9);
        Near.Absolute(upProbability, MinimalMeasure.UpProbability(0.02, accrual), 1e-9);
    }

    // The case without dynamics is exact: a Poisson mixture of binomial prices. Tolerances are 6 standard errors of twice the paths.
    [Theory]
    [InlineData(
        "omega=0.6111 alpha=0.1844 beta=0.774 shape=0.4806 acbOmega=0.3675 acbAlpha=-0.642 acbBeta=0.0634 acbKappa=-0.779",
        "jump=0.005 psi0=4 pi0=0.5 age=0 scheme=paper paths=50000",
        0, new[] { 12.2707, 8.5465, 5.5743, 3.4382, 2.0357 }, 0.078)]
    [InlineData(
        "omega=0.8607 alpha=0.1701 beta=0.7705 shape=0.418 acbOmega=0.5018 acbAlpha=-0.8899 acbBeta=0.1582 acbKappa=-0.6979",
        "jump=0.01 psi0=4 pi0=0.5 age=0 scheme=paper paths=50000",
        0, new[] { 12.8073, 9.28, 6.4251, 4.2899, 2.7923 }, 0.093)]
    [InlineData(
        "omega=2.3173 alpha=0.2293 beta=0.5912 shape=0.3998 acbOmega=0.3608 acbAlpha=-0.8043 acbBeta=0.4863 acbKappa=-0.2827",
        "jump=0.02 psi0=4 pi0=0.5 age=0 scheme=paper paths=50000",
        0, new[] { 13.2334, 9.8587, 7.0967, 4.9911, 3.4409 }, 0.105)]
    [InlineData(
        "omega=10.308952660644293 alpha=0 beta=0 shape=1 acbOmega=0.48954822531870573 acbAlpha=0 acbBeta=0 acbKappa=0",
        "jump=0.02 psi0=10.308952660644293 pi0=0.62 age=0 scheme=forward paths=100000",
        0.01, new[] { 12.2727068282, 8.7183771318, 5.8826320827, 3.7448869016, 2.271715152 }, 0.055)]
    [InlineData(
        "omega=2.3173 alpha=0.2293 beta=0.5912 shape=0.3998 acbOmega=0.3608 acbAlpha=-0.8043 acbBeta=0.4863 acbKappa=-0.2827",
        "jump=0.02 psi0=7 pi0=0.62 age=0 scheme=forward paths=100000",
        0.01, new[] { 13.0341, 9.6141, 6.8509, 4.7331, 3.2233 }, 0.072)]
    [InlineData(
        "omega=2.3173 alpha=0.2293 beta=0.5912 shape=0.3998 acbOmega=0.3608 acbAlpha=-0.8043 acbBeta=0.4863 acbKappa=-0.2827",
        "jump=0.02 psi0=7 pi0=0.62 age=50000 scheme=forward paths=100000",
        0.01, new[] { 12.8943, 9.4295, 6.6417, 4.531, 3.0486 }, 0.071)]
    [InlineData(
        "omega=2000 alpha=0.15 beta=0.75 shape=0.7 form=linear acbOmega=0.3608 acbAlpha=-0.8043 acbBeta=0.4863 acbKappa=-0.2827",
        "jump=0.02 psi0=9000 pi0=0.62 age=0 scheme=forward paths=100000",
        0.01, new[] { 13.2876, 9.9816, 7.2822, 5.156, 3.576 }, 0.073)]
    public void Prices(string parameters, string start, double dividend, double[] calls, double tolerance) => Near.Each(
        calls,
        new Study("acd-acb", $"{parameters} {start} greeks=false").Price(Strikes, 0.25, 0.05, dividend).Select(price => price.Price.Value),
        tolerance);
}
