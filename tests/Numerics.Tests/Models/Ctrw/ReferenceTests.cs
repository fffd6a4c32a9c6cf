using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models.Ctrw;

namespace CalGrid.Numerics.Tests.Models.Ctrw;

/// <summary>Values from an independent implementation; Scalas and Politi print none.</summary>
public sealed class ReferenceTests
{
    [Theory]
    [InlineData(
        "durations=exponential scale=10 sigma=0.001 age=0", 120, 0.5,
        new[] { 0.51198403, 0.13669798, 0.01222668 }, new[] { 6.14e-06, 7.373e-05, 0.00044238, 0.00176953 })]
    [InlineData(
        "durations=exponential scale=10 sigma=0.001 age=25", 120, 0.5,
        new[] { 0.51198403, 0.13669798, 0.01222668 }, new[] { 6.14e-06, 7.373e-05, 0.00044238, 0.00176953 })]
    [InlineData(
        "durations=exponential scale=10 sigma=0.001 elapsed=60 trades=3", 120, 0.5,
        new[] { 0.51198403, 0.13669798, 0.01222668 }, new[] { 6.14e-06, 7.373e-05, 0.00044238, 0.00176953 })]
    [InlineData(
        "durations=weibull scale=10 shape=0.6 sigma=0.001 age=0", 120, 0.5,
        new[] { 0.50747842, 0.11478741, 0.00763719 }, new[] { 0.01178078, 0.02107051, 0.03268827, 0.04568849 })]
    [InlineData(
        "durations=weibull scale=10 shape=0.6 sigma=0.001 age=25", 120, 0.5,
        new[] { 0.5060089, 0.10532903, 0.00614019 }, new[] { 0.03906785, 0.03423969, 0.04710329, 0.0598669 })]
    [InlineData(
        "durations=weibull scale=10 shape=0.6 sigma=0.001 elapsed=60 trades=3", 120, 0.5,
        new[] { 0.5061981, 0.10648783, 0.00633292 }, new[] { 0.03631134, 0.03251224, 0.0451576, 0.05791088 })]
    [InlineData(
        "durations=mittag-leffler scale=10 shape=0.8 sigma=0.001 age=0", 120, 0.5,
        new[] { 0.50598084, 0.10509891, 0.00611189 }, new[] { 0.03599187, 0.04321879, 0.05131339, 0.05981722 })]
    [InlineData(
        "durations=mittag-leffler scale=10 shape=0.8 sigma=0.001 age=25", 120, 0.5,
        new[] { 0.50425104, 0.08575593, 0.00434683 }, new[] { 0.16638835, 0.05212959, 0.05870974, 0.06476761 })]
    [InlineData(
        "durations=mittag-leffler scale=10 shape=0.8 sigma=0.001 elapsed=60 trades=3", 120, 0.5,
        new[] { 0.50442282, 0.08709446, 0.00452195 }, new[] { 0.16086584, 0.05051285, 0.05706807, 0.06324146 })]
    [InlineData(
        "durations=weibull scale=10 shape=1.8 sigma=0.001 age=8", 120, 0.5,
        new[] { 0.51493661, 0.14675482, 0.01522942 }, new[] { 0.0, 0.0, 0.0, 0.0 })]
    [InlineData(
        "durations=weibull scale=6 shape=0.7 sigma=0.0002 age=5", 21600, 1,
        new[] { 1.09857194, 0.42547282, 0.10131322 }, new[] { 0.0, 0.0, 0.0, 0.0 })]
    [InlineData(
        "durations=mittag-leffler scale=6 shape=0.95 sigma=0.0002 age=5", 21600, 1,
        new[] { 1.07983397, 0.39027916, 0.0821671 }, new[] { 4.965e-05, 2.153e-05, 2.155e-05, 2.157e-05 })]
    public void PricesAndCounts(string arguments, double seconds, double strikeStep, double[] calls, double[] firstCounts)
    {
        var study = new Study("ctrw", arguments);
        var walk = RandomWalk.Of(study.Input);

        var prices = study.Price([100 - strikeStep, 100, 100 + strikeStep], Maturity.Parse($"{seconds}s"));
        var counts = TradeCountLaw.Of(walk.Waits, walk.Ages(), seconds).ConvertAll(count => count.Probability);

        Near.Each(calls, prices.Select(price => price.Price.Value), 1e-6);
        Near.Each(firstCounts, counts.Take(4), 2e-8);
        Near.Absolute(1, counts.Sum(), 2e-8);
    }
}
