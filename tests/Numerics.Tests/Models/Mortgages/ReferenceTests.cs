using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Curves;
using CalGrid.Numerics.Models.Mortgages;

namespace CalGrid.Numerics.Tests.Models.Mortgages;

/// <summary>
/// Figures 4 and 5 of Levin, "One- and multi-factor valuation of mortgages". It gives no curve or prepayment model, so the values of
/// pools are from an independent implementation.
/// </summary>
public sealed class ReferenceTests
{
    [Theory]
    [InlineData(0.075, 0, 0, 1.01754796, 0.005, 1.157068, 0.902937659, 6.1958, 60.8533)]
    [InlineData(0.065, 0, 0.45, 0.937464943, 0.00667470041, 1.03556073, 0.839066015, 5.44359, 7.08125)]
    [InlineData(0.075, 0, 0.45, 0.995543367, 0.0082920895, 1.07128524, 0.897859498, 4.74453, -46.1429)]
    [InlineData(0.085, 0, 0.45, 1.04267521, 0.0103190014, 1.09259184, 0.955421045, 3.35564, -128.466)]
    [InlineData(0.095, 0, 0.45, 1.07035861, 0.00641435297, 1.11451761, 1.00800743, 2.04231, -33.6351)]
    [InlineData(0.075, 1, 0.45, 1.00026171, 0.00756130866, 1.09077374, 0.898950571, 5.06142, -22.5198)]
    [InlineData(0.085, 1, 0.45, 1.05271339, 0.00881165911, 1.12691031, 0.957679637, 4.03743, -75.4124)]
    public void LevinsMethod(
        double coupon, double burnout, double refinance, double price, double spread, double down, double up, double duration,
        double convexity)
    {
        var value = Pools.Value(Pools.New(coupon) with { Burnout = burnout, Refinance = refinance });

        Near.Each([price, spread, down, up], [value.Price, value.StaticSpread, At(value.Shocks, -0.02), At(value.Shocks, 0.02)], 1e-6);
        Near.Each([duration, convexity], [value.Duration, value.Convexity], 0.01);
    }

    [Theory]
    [InlineData(0.075, 0, 1.01754796, 1.157068, 0.902937659)]
    [InlineData(0.065, 0.45, 0.940661989, 1.03617207, 0.84028815)]
    [InlineData(0.075, 0.45, 0.997440564, 1.06937916, 0.899373497)]
    [InlineData(0.085, 0.45, 1.04086258, 1.09243626, 0.956346865)]
    [InlineData(0.095, 0.45, 1.06878331, 1.11467609, 1.00632103)]
    public void BackwardInduction(double coupon, double refinance, double price, double down, double up)
    {
        var exact = Pools.Value(Pools.New(coupon) with { Refinance = refinance }, "accurate=auto").Accurate;

        Assert.Equal("induction", exact.Method);
        Near.Each([price, down, up], [exact.Price, At(exact.Shocks, -0.02), At(exact.Shocks, 0.02)], 5e-5);
    }

    [Theory]
    [InlineData(0.075, 1.0033363, 1.00363148)]
    [InlineData(0.085, 1.0532134, 1.05335446)]
    public void WithBurnout(double coupon, double simulated, double corrected)
    {
        var pool = Pools.New(coupon) with { Burnout = 1 };

        var simulation = Pools.Value(pool, "accurate=auto paths=65536 grid-half=1").Accurate;

        Assert.Equal("monte-carlo", simulation.Method);
        Near.Absolute(simulated, simulation.Price, 3e-4);
        Near.Absolute(corrected, Pools.Value(pool, "accurate=control-variate").Accurate.Price, 5e-5);
    }

    [Fact]
    public void SpreadFromPrice() =>
        Near.Absolute(0.006006426299556, Pools.Value(Pools.New(0.075) with { Oas = null, Price = 0.99 }).Oas, 1e-7);

    [Theory]
    [InlineData(1, 0.06948942858209387)]
    [InlineData(20, 0.08349822962918987)]
    public void MeanTenYearRate(double time, double rate) =>
        Near.Absolute(rate, new HullWhite(Pools.Curve.Open(null)(null), 0.02, 0.008).MeanZeroRate(time, 10), 1e-10);

    [Theory]
    [InlineData(2, 0.909, 0.352, 0.425, 0.485, 0.434)]
    [InlineData(10, 0.641, 0.076, 0.15, 0.491, 0.165)]
    public void Figure4(double maturity, double first, double second, double r, double v, double correlation)
    {
        var model = new TwoFactorGaussian(0.01272, 0.01446, 0.097, 1.319, -0.834);

        var (loadings, rotated) = (model.Loadings(maturity), model.RotatedLoadings(maturity));

        Near.Each(
            [first, second, r, v, correlation, -0.15],
            [loadings.First, loadings.Second, rotated.R, rotated.V, model.Correlation(maturity), model.Beta],
            0.002);
        Near.Each([0.00801, 0.01458], [model.SigmaR, model.SigmaV], 2e-5);
    }

    [Fact]
    public void TwoFactorCalibration()
    {
        var study =
            new Study("two-factor-gaussian", "volatilities=0.008,0.007842112169535358,0.007250769876880726 correlations=0.434,0.165");

        var fit = study.Fit(new CalGrid.Numerics.Market.YieldCurves([], [1], [0.06], default));

        Near.Each(
            [0.0127587257, 0.0144933189, 0.0976234517, 1.3150106623, -0.8350843238], fit.Parameters.Values.Select(own => own.Number), 1e-5);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void Figure5_AddsRisksInSquares()
    {
        var value = new PoolValue(1, "FNCL 7.0", null, 1, 0, 0, 5.18, 0, ReturnRisk: 0.0414, [])
        {
            NonTraded = [new("speed", 0.2, -0.0025 / 0.2, 0), new("volatility", 0.15, 0.034, 0), new("spread", 0.0015, 0.0085 / 0.0015, 0)],
        };

        Near.Each([0.0102, 0.0427], [value.NonTradedRisk.Value, value.TotalRisk.Value], 1e-4);
    }

    private static double At(IEnumerable<ShockValue> shocks, double shock) => shocks.Single(node => node.Shock == shock).Price;
}
