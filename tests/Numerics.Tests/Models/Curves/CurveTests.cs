using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Models.Curves;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Tests.Pricing;

namespace CalGrid.Numerics.Tests.Models.Curves;

public sealed class CurveTests
{
    [Theory]
    [InlineData(new[] { 0.052, 0.0553, 0.0587, 0.0628, 0.0657, 0.0671, 0.0694 })]
    [InlineData(new[] { -0.006, -0.005, -0.0055, 0, -0.002, 0.001, 0.005 })]
    public void ParYields_AreGivenBack(double[] yields)
    {
        double[] maturities = [0.25, 0.5, 1, 2, 5, 10, 30];

        var curve = Bootstrap.Of(maturities.Zip(yields), CurveQuoting.Par);

        Near.Absolute(1 / (1 + (yields[0] / 4)), curve.Discount(0.25), 1e-14);
        foreach (var (maturity, yield) in maturities.Zip(yields).Skip(1))
        {
            var coupons = Enumerable.Range(1, (int)(2 * maturity)).Sum(half => yield / 2 * curve.Discount(half / 2.0));
            Near.Absolute(1, coupons + curve.Discount(maturity), 1e-12, $"bond of {maturity} years");
        }
    }

    [Theory]
    [InlineData(CurveQuoting.Zero, 0.02, 0.04)]
    [InlineData(CurveQuoting.Forward, 0.02, 0.05)]
    [InlineData(CurveQuoting.SimpleForward, 0.02020134002675581, 0.05258545903782386)]
    [InlineData(CurveQuoting.Discount, 0.9801986733067553, 0.8869204367171575)]
    public void EveryQuoting_GivesTheSameForwards_AndTheLastOneGoesOn(CurveQuoting quoting, double first, double second)
    {
        var curve = Bootstrap.Of([(1, first), (3, second)], quoting);

        Near.Each([0.02, 0.02, 0.05, 0.05], [curve.Zero(0), curve.Forward(0.2, 0.7), curve.Forward(1.5, 2), curve.Forward(3, 40)], 1e-14);
    }

    [Fact]
    public void TheRowOfADay_IsTheLastUpToIt_AndLacksWhatWasNotQuoted()
    {
        var curves = new YieldCurves([new(2020, 1, 1), new(2020, 2, 1)], [1, 2], [0.01, double.NaN, 0.02, 5], CurveQuoting.Zero);

        Assert.Equal([new CurvePoint(1, 0.01, 0)], curves.CurveOn(new DateOnly(2020, 1, 31)).Points);
        Assert.Contains("no curve", Assert.Throws<InputException>(() => curves.CurveOn(new DateOnly(2019, 1, 1))).Message);
        Assert.Contains("2020-02-01 has the value 5 at 2 years", Assert.Throws<InputException>(() => curves.CurveOn(null)).Message);
    }

    [Fact]
    public void TheSlope_LeavesTheShortRateAlone_AndIsUncorrelatedWithIt()
    {
        var model = new TwoFactorGaussian(0.01, 0.02, 0.05, 0.9, -0.6);

        Assert.Equal((1, 0), model.RotatedLoadings(0));
        Near.Absolute(0, model.Covariance(1, 1, 1, model.Beta), 1e-18);
        Near.Absolute(
            model.Volatility(7), double.Hypot(model.RotatedLoadings(7).R * model.SigmaR, model.RotatedLoadings(7).V * model.SigmaV), 1e-15);
    }

    [Theory]
    [InlineData("hull-white", 0, new[] { 0.1, 0.01 })]
    [InlineData("two-factor-gaussian", 0.012, new[] { 0.01, 0.012, 0.1, 1, 0 })]
    public void AHistoryOfCurves_GivesTheParametersOfItsMoves(string model, double fastVolatility, double[] expected)
    {
        // The moves have exactly the volatilities and the correlation of the model.
        const int Weeks = 401;
        double[] maturities = [1e-6, 1, 2, 5, 10];
        var rates =
            from week in Enumerable.Range(0, Weeks)
            from years in maturities
            let slow = 0.01 * TwoFactorGaussian.Loading(0.1, years) * (week % 2)
            let fast = fastVolatility * TwoFactorGaussian.Loading(1, years) * (2 - Math.Abs((week % 4) - 2))
            select 0.05 + ((slow + fast) / Math.Sqrt(52));
        var curves = new YieldCurves(
            [.. Enumerable.Range(0, Weeks).Select(week => new DateTime(2001, 1, 5).AddDays(7 * week))], [.. maturities], [.. rates],
            default);

        var fit = new Study(model).Fit(curves);

        Near.Each(expected, fit.Parameters.Values.Select(own => own.Number), 3e-5);
        Assert.Equal((400, 5), (fit.Observations, fit.Curve.Count));
        Assert.NotEmpty(Catalog.Find(model).Describe(fit).SelectMany(table => table.Rows));
        Assert.Contains("Volatility of zero rates", Catalog.Find(model).Plot(fit, curves).Select(chart => chart.Title));
    }

    // The value is that of QuantLib's finite differences on the same curve. At the flat rate to the maturity it is 12.62.
    [Fact]
    public void AnAmericanPut_FollowsTheShapeOfTheCurve()
    {
        var request = new Desk("black-scholes", "sigma=0.2").Request(new Contract(100, 5, OptionType.Put, ExerciseStyle.American)) with
        {
            Rate = null,
            Curve = new() { Maturities = [0.25, 1, 2, 5], Rates = [0.001, 0.0045, 0.011, 0.027] },
        };

        var value = new LocalRunner().Run(request).Prices.Single();

        Near.Absolute(13.596, value.Price, 0.005);
        Near.Absolute(0.2, value.ImpliedVolatility, 1e-6);
    }
}
