using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Tests.Statistics;

public sealed class ResidualTestsTests
{
    // From statsmodels' acorr_ljungbox.
    [Fact]
    public void LjungBox_AgreesWithStatsmodels()
    {
        var test = ResidualTests.LjungBox("", [.. Enumerable.Range(1, 60).Select(index => Math.Sin(index * index))], 5);

        Near.Absolute(4.701643454586513, test.Statistic, 1e-9);
        Near.Absolute(0.45336545932073435, test.PValue, 1e-9);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Bartlett_HasTheMeanOfItsChiSquaredLawOnExponentials(int order)
    {
        var random = new RandomStream(1, 0);
        double[] Sample() => [.. Enumerable.Range(0, 2000).Select(_ => -3 * Math.Log(random.NextDouble()))];

        Near.Absolute(1, Enumerable.Range(0, 1000).Average(_ => ResidualTests.BartlettExponential("", Sample(), order).Statistic), 0.25);
    }
}
