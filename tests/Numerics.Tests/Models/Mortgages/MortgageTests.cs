using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;

namespace CalGrid.Numerics.Tests.Models.Mortgages;

public sealed class MortgageTests
{
    private static readonly MortgagePool Pool = Pools.New(0.08) with { Age = 10, Months = 200 };

    [Theory]
    [InlineData("grid-step=0.02 grid-half=2")]
    [InlineData("a=0 sigma=0.015")]
    [InlineData("a=0.5 grid-step=0.003")]
    public void FlowsThatIgnoreRates_HaveNoOptionCost_AndAnExactPrice(string arguments)
    {
        var value = Pools.Value(Pool with { Refinance = 0 }, $"{arguments} accurate=auto");

        Assert.All(value.Shocks, node => Near.Absolute(0.005, node.StaticSpread, 1e-13));
        Near.Each(value.Accurate.Shocks.Select(node => node.Price), value.Shocks.Select(node => node.Price), 1e-9);
    }

    [Theory]
    [InlineData("sigma=0 accurate=auto", 2e-6)]
    [InlineData("sigma=0 accurate=monte-carlo paths=256", 1e-12)]
    public void WithoutVolatility_ThePriceIsTheStaticOne(string arguments, double tolerance)
    {
        var value = Pools.Value(Pool, arguments);

        Near.Absolute(0, value.OptionCost, tolerance);
        Near.Absolute(0, value.Accurate.PriceError, tolerance);
    }

    [Theory]
    [InlineData(-0.02)]
    [InlineData(0.005)]
    [InlineData(0.3)]
    public void SpreadToPriceToSpread_IsARoundTrip(double oas)
    {
        var priced = Pools.Value(Pool with { Oas = oas }, "accurate=auto");

        var back = Pools.Value(Pool with { Oas = null, Price = priced.Price });
        var exact = Pools.Value(Pool with { Oas = null, Price = priced.Accurate.Price }, "accurate=auto");

        Near.Absolute(oas, back.Oas, 1e-11);
        Near.Absolute(oas, exact.Accurate.Oas, 1e-9);
        Assert.True(Pools.Value(Pool with { Oas = oas + 1e-4 }).Price < priced.Price);
    }

    [Theory]
    [InlineData("sigma=0.008")]
    [InlineData("sigma=0.0002")]
    public void WithoutBurnout_TheAccurateMethodsAgree(string volatility)
    {
        var exact = Pools.Value(Pool, $"{volatility} accurate=auto").Accurate;
        var simulated = Pools.Value(Pool, $"{volatility} accurate=monte-carlo paths=4096").Accurate;

        Near.Absolute(exact.Price, Pools.Value(Pool, $"{volatility} accurate=control-variate").Accurate.Price, 1e-12);
        Near.Absolute(exact.Price, simulated.Price, 3 * simulated.StandardError.Value);
        Near.Absolute(exact.OasError, simulated.OasError, 3 * simulated.OasStandardError.Value);
        Near.Absolute(exact.Duration, simulated.Duration, 0.05);
    }

    [Fact]
    public void FlowsMadeAlongTheScenarios_GiveTheValueOfTheModel()
    {
        static ScenarioFlows FlowsAlong(CalGrid.Numerics.Modeling.RateScenario path)
        {
            var (balance, flows) = (1.0, new List<double>());
            for (var month = 0; month < 200; month++)
            {
                var refinancing = 0.45 / (1 + Math.Exp(-(0.085 - path.TenYear[month] - 0.012 - 0.0125) / 0.004));
                var kept = Math.Pow(1 - (Math.Min(1, (11 + month) / 30.0) * (0.06 + refinancing)), 1.0 / 12);
                var paid = 1 - (kept * (1 - (0.085 / 12 / (Math.Pow(1 + (0.085 / 12), 200 - month) - 1))));
                flows.Add(balance * ((0.08 / 12) + paid));
                balance *= 1 - paid;
            }

            return new ScenarioFlows(path.Shock, flows);
        }

        var modelled = new LocalRunner().Run(Pools.Request("grid-step=0.01 grid-half=5", Pool) with { ShockRates = true });

        var own = Pools.Value(new MortgagePool { Oas = 0.005, CashFlows = [.. modelled.ShockRates.Reverse().Select(FlowsAlong)] });

        Near.Each(modelled.Pools[0].Shocks.Select(node => node.Price), own.Shocks.Select(node => node.Price), 1e-12);
    }

    [Fact]
    public void OneFixedFlow_IsAZeroCouponBond()
    {
        var value = Pools.Value(new MortgagePool { Oas = 0.01, CashFlows = [new(0, [.. new double[59], 1])] }, "non-traded=true");

        Near.Absolute(Pools.Curve.Open(null)(null).Discount(5) * Math.Exp(-0.05), value.Price, 1e-13);
        Near.Absolute((1 - Math.Exp(-0.1)) / 0.02, value.Duration, 1e-3);
        Near.Each([0, 5], value.NonTraded.Select(factor => factor.Duration), 1e-4);
        Near.Absolute(-25 * 0.0015 * 0.0015 / 2, value.NonTraded[1].ConvexityCost, 1e-9);
    }

    [Fact]
    public void FasterPrepayment_HurtsAPremium_AndHelpsADiscount()
    {
        var (premium, discount) = (Pools.Value(Pools.New(0.095), "non-traded=true"), Pools.Value(Pools.New(0.055), "non-traded=true"));

        Assert.True(premium.NonTraded[0].Duration > 0 && discount.NonTraded[0].Duration < 0);
        Near.Relative(
            Pools.Value(Pools.New(0.095) with { SpeedMultiplier = 1.001 }).Price,
            premium.Price * (1 - (0.001 * premium.NonTraded[0].Duration)),
            1e-7);
        Assert.True(discount.NonTraded[1].Duration > 0 && discount.TotalRisk > discount.ReturnRisk);
    }

    [Fact]
    public void ABadPool_FailsAlone_WithItsRow()
    {
        (MortgagePool Pool, string Reason)[] bad =
        [
            (Pool with { Coupon = null }, "coupon is missing"),
            (Pool with { Coupon = 7.5 }, "coupon must be a decimal"),
            (Pool with { Wac = 0.07 }, "at most the borrowers' rate"),
            (Pool with { Months = 0 }, "term must be"),
            (Pool with { Price = 1 }, "both"),
            (Pool with { Oas = null }, "neither"),
            (Pool with { Oas = null, Price = -1 }, "price must be"),
            (Pool with { Oas = 50 }, "oas must be"),
            (Pool with { Width = 0 }, "width must be"),
            (Pool with { CashFlows = [new(-0.01, [1]), new(0, [1]), new(0.03, [1])] }, "evenly spaced"),
            (Pool with { CashFlows = [new(0, [0])] }, "not all 0"),
        ];

        var result = new LocalRunner().Run(Pools.Request("", [Pool, .. bad.Select(own => own.Pool), Pool]));

        Assert.Equal((JobStatus.Partial, result.Pools[0].Price), (result.Status, result.Pools[1].Price));
        Assert.All(bad.Index(), own => Assert.Matches($"^Row {own.Index + 2}: .*{own.Item.Reason}", result.Failures[own.Index].Reason));
    }
}
