using System.Globalization;
using CalGrid.Numerics.Analytics.Hedging;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;

namespace CalGrid.Numerics.Tests.Analytics.Hedging;

/// <summary>Printed figures where the name says so; the others were computed independently.</summary>
public sealed class ReferenceTests
{
    [Theory]
    [InlineData(0.5, 0.1, 0.3, new[] { 10, 20, 50, 100 }, new[] { 0.0078, 0.0055, 0.0035, 0.0025 })]
    [InlineData(0.75, 0.1, 0.3, new[] { 10, 20, 50, 100 }, new[] { 0.0259, 0.0183, 0.0116, 0.0082 })]
    [InlineData(1, 0.1, 0.3, new[] { 10, 20, 50, 100 }, new[] { 0.0334, 0.0236, 0.0149, 0.0106 })]
    [InlineData(1.25, 0.1, 0.3, new[] { 10, 20, 50, 100 }, new[] { 0.0275, 0.0194, 0.0123, 0.0087 })]
    [InlineData(1.5, 0.1, 0.3, new[] { 10, 20, 50, 100 }, new[] { 0.0181, 0.0128, 0.0081, 0.0057 })]
    [InlineData(1, 0.1, 0.2, new[] { 10, 20, 50, 100 }, new[] { 0.0219, 0.0155, 0.0098, 0.0069 })]
    [InlineData(1, 0.1, 0.1, new[] { 10, 20, 50, 100 }, new[] { 0.01, 0.0071, 0.0045, 0.0032 })]
    [InlineData(1, 0, 0.3, new[] { 20 }, new[] { 0.0235 })]
    [InlineData(1, 0.1, 0.3, new[] { 20 }, new[] { 0.0236 })]
    [InlineData(1, 0.2, 0.3, new[] { 20 }, new[] { 0.023 })]
    [InlineData(1, 0.3, 0.3, new[] { 20 }, new[] { 0.0218 })]
    public void TheAsymptoticError_IsThatOfBertsimasKoganAndLosTables1To3(double spot, double mu, double sigma, int[] hedges, double[] rmse)
    {
        var result = Run(Call(spot, 1, mu, sigma, 0, 1) with { Hedges = hedges });

        Near.Each(rmse, result.TrackingErrors.Select(error => error.AsymptoticRmse), 5e-5);
    }

    [Theory]
    [InlineData(1, 1, 0.1, 0.3, 0, 0, 0, new[] { 1.0 }, new[] { 1.0 }, 0.10562533136752396)]
    [InlineData(100, 0.5, 0.08, 0.25, 0.03, 0, 0, new[] { 105.0 }, new[] { 1.0 }, 6.380309777848327)]
    [InlineData(100, 0.5, 0.08, 0.25, 0.03, 0, 0, new[] { 105.0, 105.0 }, new[] { 1.0, 1.0 }, 12.760619555696653)]
    [InlineData(100, 0.5, 0.08, 0.25, 0.03, 0, 0, new[] { 95.0, 110.0 }, new[] { 1.0, -1.0 }, 5.926172428620584)]
    [InlineData(100, 0.5, 0.08, 0.25, 0.03, 0, 0, new[] { 90.0, 100.0, 110.0 }, new[] { 1.0, -2.0, 1.0 }, 8.04897486091317)]
    [InlineData(1, 1, 0.05, 0.2, 0, 0.1, 0.2, new[] { 1.0 }, new[] { 1.0 }, 0.07113040125944972)]
    [InlineData(1, 1, 0.05, 0.2, 0, 3, 0.2, new[] { 1.0 }, new[] { 1.0 }, 0.04734270080717635)]
    [InlineData(100, 0.5, 0.08, 0.25, 0.03, 3, 4.7, new[] { 105.0 }, new[] { 1.0 }, 7.413776000756805)]
    public void TheGranularity_OfABook(
        double spot, double maturity, double mu, double sigma, double rate, double reversion, double level, double[] strikes,
        double[] quantities, double expected)
    {
        var result = Run(Call(spot, maturity, mu, sigma, rate, 1) with
        {
            Options = [.. strikes.Zip(quantities, (strike, quantity) => new WrittenOption(strike, maturity) { Quantity = quantity })],
            Reversion = reversion,
            Level = level,
            Hedges = [1],
        });

        Near.Relative(expected, result.Granularity, 1e-6);
    }

    [Theory]
    [InlineData(1, 1, 0.1, 0.3, 0, 1, 0.01, 112)]
    [InlineData(100, 0.5, 0.08, 0.25, 0.03, 105, 0.25, 652)]
    public void TheHedgesNeeded(double spot, double maturity, double mu, double sigma, double rate, double strike, double target, int count)
    {
        Assert.Equal(count, Run(Call(spot, maturity, mu, sigma, rate, strike) with { TargetRmse = target }).HedgesNeeded);
    }

    [Theory]
    [InlineData(1, 1, 0.1, 0.3, 0, 1, 1, 0.006849887201567466, 0.10589078249682292, 2e-06)]
    [InlineData(1, 1, 0.1, 0.3, 0, 1, 10, 0.0006640196100497764, 0.032121408027878315, 2e-06)]
    [InlineData(1, 1, 0.1, 0.3, 0, 1, 20, 0.00033144099078472045, 0.022883527864311803, 2e-06)]
    [InlineData(1, 1, 0.1, 0.3, 0, 1, 100, 6.619739703622267e-05, 0.010389068256854223, 2e-06)]
    [InlineData(0.5, 1, 0.1, 0.3, 0, 1, 10, 4.837427082060586e-05, 0.007306033792505844, 2e-06)]
    [InlineData(1, 1, 0.1, 0.1, 0, 1, 10, 0.001762339930025188, 0.010185423611899874, 2e-06)]
    [InlineData(100, 0.5, 0.08, 0.25, 0.03, 105, 26, 0.0027433327544166275, 1.2090448510795058, 0.00021)]
    public void TheExactError(
        double spot, double maturity, double mu, double sigma, double rate, double strike, int hedges, double mean, double rmse,
        double tolerance)
    {
        var exact = Run(Call(spot, maturity, mu, sigma, rate, strike) with { Hedges = [hedges] }).TrackingErrors[0].Exact;

        Near.Each([mean, rmse], [exact.Mean, exact.Rmse], tolerance);
    }

    [Theory]
    [InlineData(1, 1, 0.1, 0.3, 0, 1, 20, new[] { -0.05435, -0.03647, -9e-05, 0.03836, 0.06341 }, 0.0011)]
    [InlineData(100, 0.5, 0.08, 0.25, 0.03, 105, 26, new[] { -2.94816, -1.94888, -0.01772, 2.01737, 3.34998 }, 0.0604)]
    public void TheSimulatedError(
        double spot, double maturity, double mu, double sigma, double rate, double strike, int hedges, double[] quantiles, double tolerance)
    {
        var error = Run(Call(spot, maturity, mu, sigma, rate, strike) with { Hedges = [hedges], Paths = 250_000 }).TrackingErrors[0];

        Near.Each(quantiles, error.Simulated.Quantiles.Select(quantile => quantile.Value), tolerance);
        Near.Relative(error.Exact.Rmse, error.Simulated.Rmse, 0.015);
    }

    [Fact]
    public void TheCosts_AreThoseOfSircarsSection5_WhoseMultipleOf1Is2() => Near.Each(
        [13.32, 16.38], Run(Sircar(103, 1, 0) with { Safety = [0, 2] }).Safety.Quotes.Select(quote => quote.Cost), 0.01);

    // Part of the way through, the margin keeps the first maturity, as if the noise were smaller in proportion to the time left.
    [Theory]
    [InlineData(103, 1, 0, 0, 1, 13.323830883779998, 1.5283674032517809, 14.85219828703178, 0.5976076653652505, 0.5998668206837038)]
    [InlineData(92, 1, 0, 0.04, 2, 8.979268227065177, 2.8149549371678657, 11.794223164233042, 0.4987936427845503, 0.5297083306483485)]
    [InlineData(110, 2, 1.5, 0.04, 1, 15.824738675140509, 0.6756716713386054, 16.500410346479114, 0.74614708796236, 0.7325526924768417)]
    [InlineData(99, 1, 0.99, 0, 1, 0.7253322135484481, 0.1434242204782832, 0.8687564340267313, 0.3706447116359267, 0.3884987446607236)]
    public void TheSafetyQuote(
        double spot, double maturity, double time, double rate, double multiple, double premium, double margin, double cost, double delta,
        double ratio)
    {
        var left = maturity - time;
        var result = Run(Sircar(spot, left, rate) with { Noise = 0.0005 * left / maturity, Safety = [multiple] });

        var quote = result.Safety.Quotes[0];
        Near.Each(
            [premium, margin, cost, delta, ratio],
            [result.Premium.Value, quote.Margin, quote.Cost, result.Delta.Value, quote.HedgeRatio],
            1e-8);
    }

    [Fact]
    public void TheVarianceAndNoise_OfRandomVolatilities()
    {
        (IRandomVolatility Law, double Variance, double Noise)[] cases =
        [
            (new TwoStateVolatility(0.1, 0.4, 11.25, 11.25), 0.085, 0.0005),
            (new TwoStateVolatility(0.1, 0.4, 200, 800), 0.04, 7.2e-6),
            (new ExpOuVolatility(-2.5, 50, 5), 0.011108996538242308, 6.505681852656062e-06),
        ];

        Assert.All(
            cases, expected => Near.Each([1, 1], [expected.Law.Variance / expected.Variance, expected.Law.Noise / expected.Noise], 1e-10));
    }

    [Theory]
    [InlineData(10, 4.238435568537147e-06)]
    [InlineData(20, 7.960142849847531e-06)]
    [InlineData(60, 1.6728502116716464e-05)]
    [InlineData(250, 4.2366788038512816e-05)]
    public void TheNoise_OfSterlingFrom1990To1998(int lags, double noise)
    {
        var rows = File.ReadLines(Repository.Sample("gbpusd_daily.csv")).Skip(1).Select(line => line.Split(',')).ToList();
        var runner = new LocalRunner();
        var dataset = runner.AddDataset(new Series(
            [.. rows.Select(row => DateTime.Parse(row[0], CultureInfo.InvariantCulture))],
            [.. rows.Select(row => double.Parse(row[1], CultureInfo.InvariantCulture))]));

        var result = runner.Run(new HedgeRequest([new(1.6, 0.1)])
        {
            History = new("GBPUSD") { Dataset = dataset },
            From = new(1990, 1, 1),
            To = new(1998, 12, 31),
            Lags = lags,
            Paths = 0,
        });

        Assert.Equal(2263, result.Observations);
        Near.Relative(0.009485319845405231, result.Safety.Variance, 1e-8);
        Near.Relative(noise, result.Safety.Noise, 1e-8);
    }

    [Fact]
    public void TheSimulatedSuccess_InSircarsSetting()
    {
        var quotes = Run(Sircar(103, 1, 0) with { Hedges = [200], Paths = 30_000, Dynamics = HedgeDynamics.TwoState }).Safety.Quotes;

        Near.Each([0.104, 1.629, 3.155, 6.206], quotes.Select(quote => quote.MeanProfit.Value), 0.06);
        Near.Each([1, 1, 1, 1], quotes.Zip([2.015, 2.072, 2.278, 2.994], (quote, spread) => quote.ProfitDeviation.Value / spread), 0.03);
        Near.Each([0.503, 0.79, 0.948, 0.998], quotes.Select(quote => quote.SuccessProbability.Value), 0.015);
    }

    [Theory]
    [InlineData(100, 0, 0, 7.965567455405797, new[] { 0.8408674224855044, 0.6160873542051323, 0.31647867370995747 })]
    [InlineData(90, 0.15, 0.21367973660365358, 4.795830298613621, new[] { 0.6025579930690002, 0.38361592724753946, 0.15537594678681893 })]
    [InlineData(110, 0.1, 0.4889664230562454, 3.2575739561772226, new[] { 0.39913590877677396, 0.26075895487988127, 0.10966919234487496 })]
    public void TheStopLoss(double spot, double mu, double noLoss, double mean, double[] exceedance)
    {
        var loss = Run(Call(spot, 1, mu, 0.2, 0, 100) with { Losses = [2, 5, 10], Hedges = [1] }).StopLoss;

        Near.Each([noLoss, mean], [loss.ProbabilityOfNoLoss.Value, loss.MeanLoss.Value], 1e-7);
        Near.Each(exceedance, loss.Exceedance.Select(point => point.Probability), 1e-7);
    }

    internal static HedgeRequest Call(double spot, double maturity, double mu, double sigma, double rate, double strike) =>
        new([new(strike, maturity)]) { Spot = spot, Drift = mu, Volatility = sigma, Rate = rate, Paths = 0 };

    internal static HedgeResult Run(HedgeRequest request) => new LocalRunner().Run(request);

    private static HedgeRequest Sircar(double spot, double maturity, double rate) =>
        Call(spot, maturity, 0, Math.Sqrt(0.085), rate, 100) with { Noise = 0.0005 };
}
