using CalGrid.Numerics.Statistics;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Tests.Statistics;

public sealed class ForecastTestsTests
{
    // From statsmodels 0.13 and SciPy 1.10: kstest (asymptotic), ARIMA(1,0,0) against standard normals, OLS with HAC errors,
    // acorr_ljungbox, the G-tests power_divergence and chi2_contingency, each with its p-value, and acf.
    [Theory]
    [InlineData(500, 7, 0, 1, new[]
    {
        0.0557753488, 0.0891147118, 3.273283, 0.351378497, -0.48314352, 0.628993835, 29.0420188,
        0.0869352958, 0, 1, 2.53010325, 0.111692908, 0.0556853018,
    })]
    [InlineData(120, 11, 0.3, 1.2, new[]
    {
        0.14852051, 0.0100432448, 43.049812, 2.40179468e-09, 2.23386849, 0.0254917276, 14.0612194,
        0.827378449, 2.3585343, 0.124599208, 1.79097769, 0.180807086, -0.0193953352,
    })]
    [InlineData(2000, 3, -0.05, 0.97, new[]
    {
        0.0168363309, 0.622213706, 9.22506919, 0.0264434106, 2.7319197, 0.00629664857, 29.6160979,
        0.0763176624, 0.170592201, 0.679586035, 0.628779944, 0.427803192, 0.022962675,
    })]
    public void Statistics_MatchStatsmodels(int count, long seed, double memory, double scale, double[] expected)
    {
        double[] shocks =
            [.. Enumerable.Range(0, count).Select(_ => Normal.InvCDF(0, 1, (seed = seed * 48271 % int.MaxValue) / (double)int.MaxValue))];
        double[] scores = [.. shocks.Zip(shocks.Prepend(0), (now, before) => scale * (now + (memory * before)))];
        var transforms = Array.ConvertAll(scores, score => Normal.CDF(0, 1, score));
        var hits = Array.ConvertAll(transforms, transform => transform < 0.05);

        TestOutcome[] outcomes =
        [
            ForecastTests.Uniformity(transforms),
            ForecastTests.Berkowitz(transforms),
            ForecastTests.DieboldMariano([.. scores.Select(score => score + 0.05)]),
            TestOutcome.Of(ResidualTests.LjungBox("", PitShape.CentredPower(transforms, 2), 20)),
            CoverageTests.Kupiec(hits.Count(hit => hit), count, 0.05),
            CoverageTests.Independence([.. hits.Zip(hits.Skip(1))]),
        ];

        var actual = outcomes.SelectMany(outcome => new[] { outcome.Statistic, outcome.PValue });
        Near.Each(expected, actual.Append(PitShape.Of(transforms).Correlograms[1][0]), 1e-6);
    }

    // The Basel Committee's table for 250 days at 99%.
    [Theory]
    [InlineData(0, TrafficLight.Green)]
    [InlineData(4, TrafficLight.Green)]
    [InlineData(5, TrafficLight.Yellow)]
    [InlineData(9, TrafficLight.Yellow)]
    [InlineData(10, TrafficLight.Red)]
    public void Zone_FollowsBasel(int exceptions, TrafficLight zone) => Assert.Equal(zone, CoverageTests.Zone(exceptions, 250, 0.01));

    [Theory]
    [InlineData(0)]
    [InlineData(-1.3)]
    [InlineData(60)]
    public void RankedProbability_MatchesTheClosedFormOfANormal(double z)
    {
        var expected = (z * ((2 * Normal.CDF(0, 1, z)) - 1)) + (2 * Normal.PDF(0, 1, z)) - (1 / Math.Sqrt(Math.PI));

        Near.Relative(0.02 * expected, RankedProbability.Score(NormalMixture.Single(0.1, 0.02), 0.1 + (0.02 * z)), 2e-5);
    }
}
