using CalGrid.Numerics.Analytics.Risk;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Tests.Analytics.Risk;

/// <summary>The paper's book is not printed, so these values were computed independently.</summary>
public sealed class ReferenceTests
{
    private static readonly double[] Repriced =
    [
        -237.29, 220.03, -506.49, -454.84, -1256.77, 1844.65, -167.92, 529.16, 1101.11, -757.17, -230.23, 1420.2, 12.68, -227.44, -116.56,
        52.75, 481.71, -1732.31, 452.74, 213.79, -543.72, 116.01, 1167.59, -139.79, -2109.47, -952.77, 18.15, -348.49, 1020.19, -124.42,
        -1269.75, -100.4, 1273.88, 211.14, 12.25, 353.77, -25.54, -7.38, 142.32, 1742.05, 1415.63, -191.31, -505.64, 722.02, 955.67,
        -194.74, 378.34, 553.24, 1190.12, -1339.05, 715.73, -1218.16, 552.44, 76.65, 37.74, -59.25, 241, 1086.44, -475.51, 806.63,
        -658.26, -752.58, -5223.45, 1018.25, 843.54, 43.17, 986.4, 763.97, -1412.85, -1684.21, -177.34, -785.56, 481.12, 1300.91, -932.05,
        909.26, -104.16, -305.52, -529.9, 1533.92, 410.92, 352.75, -1772.18, 1250.74, -24.03, -550.42, 134, 718.24, -627.56, -861, -557.5,
        -1284.16, 934.39, -1386.03, 341.42, 53.41, 530.21, -616.37, 444.16, 623.9,
    ];

    private static readonly double[] Approximate =
    [
        -1094.73, -1486.63, -1025.27, -1260.02, -1355.28, 154.39, -811.21, -878.47, -1117.56, -1322.18, -912.19, -974.94, -1963.25,
        -1605.34, -1335.67, -1161.61, -1449.26, -2093.46, -1322.52, -1580.99, -916.67, -1202.37, -2147.52, -1645.57, -1825.03, -2446.64,
        -858.5, -1248.03, -915.24, -1242.96, -1801.45, -255.8, 127.81, -2255.07, -1081.85, -747.12, -1323.89, -917.09, -795.15, -912.61,
        -1008.43, -824.06, -1056.36, -1192.95, -880.04, -972.25, -1520.6, -1110.92, -1733.82, -3141.13, -851.9, -1848.86, -1357.43,
        -1917.86, -1373.75, -895.73, -1020.68, -1166.64, -1316.85, -1045.26, -1106.42, -2050.33, -2156.16, -716.21, -1202.78, -1637.42,
        -780.1, -1046.12, -3368.9, -2210.57, -1091.36, -2839.06, -1004.04, -2096.54, -1016.53, -1199.9, -1704.64, -1284.49, -874.29,
        -82.25, -951.8, -989.8, -2871.42, -907.58, -2394.63, -1622.91, -1642.91, -731.24, -1194.49, -951.11, -3044.54, -910.19, -1479.89,
        -2607.7, -885.41, -1527.89, -2000.92, -959.94, -1298.18, -1348.63,
    ];

    [Theory]
    [InlineData(
        0.01, 0, new[] { 3.0, -1.0, 2.0 }, new[] { 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0 },
        new[] { 1.0, 0.6, -0.2, 0.6, 2.25, 0.3, -0.2, 0.3, 0.64 }, 5.9810218348764765, 0, 2.5709920264364876)]
    [InlineData(
        0.025, 0, new[] { 0.0, 0.0, 0.0 }, new[] { -2.0, -0.0, -0.0, -0.0, -2.0, -0.0, -0.0, -0.0, -2.0 },
        new[] { 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0 }, 9.348403604496585, -3, 2.449489742783178)]
    [InlineData(0.025, 0.5, new[] { 2.0 }, new[] { -1.0 }, new[] { 1.0 }, 5.340657464902249, 0, 2.1213203435596424)]
    [InlineData(0.025, -0.5, new[] { 2.0 }, new[] { 1.0 }, new[] { 1.0 }, 2.4745096028963407, 0, 2.1213203435596424)]
    [InlineData(
        0.01, 0.1, new[] { 3.0, -1.0, 2.0 }, new[] { -1.5, 0.4, 0.0, 0.4, 0.8, -0.3, 0.0, -0.3, -0.6 },
        new[] { 1.0, 0.6, -0.2, 0.6, 2.25, 0.3, -0.2, 0.3, 0.64 }, 8.396880914881288, 0.20800000000000132, 3.069128214982229)]
    [InlineData(
        0.025, 0, new[] { 1.0, 1.0 }, new[] { -0.4, 0.0, 0.0, -0.6 }, new[] { 1.0, 1.0, 1.0, 1.0 }, 5.840657464902249, -0.5,
        2.1213203435596424)]
    public void AQuadraticProfit(
        double tail, double constant, double[] delta, double[] gamma, double[] covariance, double risk, double mean, double deviation)
    {
        Matrix<double> Square(double[] entries) => Matrix<double>.Build.Dense(delta.Length, delta.Length, entries);

        var law = new DeltaGamma(constant, Vector<double>.Build.Dense(delta), Square(gamma), new RiskFactors(Square(covariance)));

        Near.Each([risk, mean, deviation], [-law.Quantile(tail), law.Mean, law.StandardDeviation], 1e-7);
    }

    [Theory]
    [InlineData("dealer", 3450.5664771926463, 4282.546271705567)]
    [InlineData("wings", 3401.5784905965493, 5290.590816940146)]
    public void ABook_Revalued(string book, double risk, double shortfall)
    {
        var result = Books.Run(Books.Named(book) with { Scenarios = 200_000 });

        Near.Relative(risk, result.ValueAtRisk, 0.01);
        Near.Relative(shortfall, result.ExpectedShortfall, 0.01);
    }

    [Theory]
    [InlineData("expiring 100", 2005.544205922696)]
    [InlineData("expiring 101", 1353.729074900798)]
    public void AnExpiringCall_Revalued(string book, double risk) =>
        Near.Relative(risk, Books.Run(Books.Named(book) with { Scenarios = 100_000 }).ValueAtRisk, 0.01);

    [Theory]
    [InlineData("dealer", 2, 3370.015239918002)]
    [InlineData("wings", 2, 3646.621288775806)]
    [InlineData("expiring 100", 0.5, 6180.8995897495615)]
    [InlineData("expiring 100", 2, 1982.2653616785535)]
    [InlineData("expiring 101", 0.5, -156.43827126942256)]
    [InlineData("expiring 101", 2, 1359.8032513911896)]
    public void ABook_ByDeltaAndGamma(string book, double bump, double risk) =>
        Near.Relative(risk, Books.Run(Books.Named(book) with { Method = RiskMethod.DeltaGamma, Bump = bump }).ValueAtRisk, 1e-4);

    [Fact]
    public void TheEstimators_OnAGivenSample()
    {
        var sample = new TailSample(0.1, Approximate, Repriced, -2475.56);

        Assert.Equal((1269.75, 6, 8), (sample.Plain().ValueAtRisk, sample.ControlRank, sample.Disagreements));
        Assert.Equal(1412.85, sample.ControlVariate(-3000).ValueAtRisk);
    }
}
