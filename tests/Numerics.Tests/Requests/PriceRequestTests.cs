using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Tests.Pricing;

namespace CalGrid.Numerics.Tests.Requests;

public sealed class PriceRequestTests
{
    private static readonly Contract Put = new(100, 0.25, OptionType.Put);
    private static readonly Desk Tri = new("tri", "sigma1=0.01 intensity=100");

    public static TheoryData<string, string> Models => new()
    {
        { "black-scholes", "sigma={0}" },
        { "cev", "sigma0={0} alpha=-1" },
        { "tri", "sigma1={1} intensity=100" },
        { "etri", "sigma1={1} intensity=100 theta=-3" },
        { "bin", "sigma1={1} intensity=100 steps=120" },
        { "ccl", "sigma1={1} intensity=100 steps=20" },
    };

    [Theory]
    [MemberData(nameof(Models))]
    public void EdgeCases_AreFiniteAndInsideTheirBounds(string model, string arguments)
    {
        List<Contract> contracts =
        [
            .. from maturity in new[] { 0, 0.5 / 365, 1 }
               from strike in new[] { 1e-6, 60, 100, 103, 1e6 }
               from type in Enum.GetValues<OptionType>()
               from exercise in new[] { ExerciseStyle.European, ExerciseStyle.American }
               select new Contract(strike, maturity, type, exercise),
        ];
        foreach (var volatility in new[] { 0, 1e-12, 1e-7, 1e-3, 0.3 })
        {
            foreach (var (rate, dividend) in new[] { (0.05, 0.0), (-0.02, 0.01), (0.0, 0.0) })
            {
                var desk = new Desk(model, WithVolatility(arguments, volatility), 100, rate, dividend);
                Assert.All(contracts.Zip(desk.Run(contracts).Prices), entry => CheckEdge(desk, volatility, entry.First, entry.Second));
            }
        }
    }

    [Theory]
    [InlineData("tri", "sigma1=0.005 intensity=3600 steps=2000")]
    [InlineData("tri", "sigma1=0.005 intensity=3600 steps=1800")]
    [InlineData("bin", "sigma1=0.015 intensity=400 steps=500")]
    [InlineData("ccl", "sigma1=0.005 intensity=3600")]
    [InlineData("cev", "sigma0=0.3 alpha=0.999")]
    public void Greeks_TendToThoseOfBlackScholes(string model, string arguments)
    {
        foreach (var exercise in new[] { ExerciseStyle.European, ExerciseStyle.American })
        {
            var contract = new Contract(103, 0.5, OptionType.Put, exercise);
            var expected = new Desk("black-scholes", "sigma=0.3", Dividend: 0.02).Value(contract);

            var actual = new Desk(model, arguments, Dividend: 0.02).Value(contract);

            double[] Numbers(OptionPrice value) =>
                [value.Price.Value, value.Delta.Value, value.Gamma.Value, value.Vega.Value, value.Theta.Value, value.Rho.Value];
            Near.Each([1, 1, 1, 1, 1, 1], Numbers(actual).Zip(Numbers(expected), (own, other) => own / other), 0.01, $"{contract}");
        }
    }

    [Theory]
    [InlineData("tri")]
    [InlineData("bin")]
    public void MoreTradesThanSteps_RefusesThatMaturityAlone(string model)
    {
        var result = (Tri with { Model = model }).Run(Put, Put with { Maturity = 3 });

        Assert.Equal((JobStatus.Partial, true, false), (result.Status, result.Prices[0].Price > 0, result.Prices[1].Price.HasValue));
        Assert.Contains("--set steps=300", Assert.Single(result.Failures).Reason);
    }

    [Fact]
    public void TreeThatOverflows_RefusesItsContractAlone()
    {
        var american = Put with { Exercise = ExerciseStyle.American };

        var result = new Desk("black-scholes", "sigma=20").Run(american, american with { Maturity = 200 });

        Assert.Equal([true, false], result.Prices.Select(price => price.Price.HasValue));
        Assert.Contains(result.Warnings, warning => warning.Contains("2000% a year"));
    }

    [Fact]
    public void Density_WarnsOfWeightBeyondItsEnds()
    {
        Assert.Contains("moments depend on them", new Desk("cev", "sigma0=0.6 alpha=-1").Density(0.25).Warnings[0]);
        Assert.Empty(new Desk("cev", "sigma0=0.1 alpha=0.5").Density(0.25).Warnings);
    }

    [Fact]
    public void RateInPercent_DrawsAWarning()
    {
        Assert.Contains((Tri with { Rate = 8 }).Run(Put).Warnings, warning => warning.Contains("the decimal 0.08"));
        Assert.Empty(Tri.Run(Put).Warnings);
    }

    [Theory]
    [InlineData("0.25", 0.25)]
    [InlineData("73d", 0.2)]
    [InlineData("43200s", 0.5 / 365)]
    [InlineData("2024-05-16", 0.2)]
    public void Maturity_IsYearsDaysSecondsOrADate(string text, double years)
    {
        var request = Tri.Request() with { Contracts = [new(100, Maturity.Parse(text))], ValuationDate = Chains.Monday };

        var stored = (PriceRequest)RequestFormat.Standard.Read(RequestFormat.Standard.Write(request));

        Near.Relative(years, new LocalRunner().Run(stored).Prices[0].Maturity, 1e-15);
    }

    [Fact]
    public void LongBatch_SurvivesStorage()
    {
        string[] maturities = ["0.25", "30d", "120s", "2024-05-16"];
        var contracts = Enumerable.Range(1, 1234).Select(row => new OptionTerms(row, Maturity.Parse(maturities[row % 4]))
        {
            Type = (OptionType)(row % 2),
            Exercise = (ExerciseStyle)(row % 3 / 2),
        });

        var stored = RequestFormat.Standard.Read(RequestFormat.Standard.Write(Tri.Request() with { Contracts = [.. contracts] }));

        Assert.Equal(contracts, ((PriceRequest)stored).Contracts);
    }

    [Fact]
    public void WrongRequest_IsRefusedWithItsCause()
    {
        static void Refused(string cause, PriceRequest request) =>
            Assert.Contains(cause, Assert.Throws<InputException>(() => new LocalRunner().Run(request)).Message);

        Refused("--param intensity", new Desk("tri", "sigma1=0.01").Request(Put));
        Refused("--spot", Tri.Request(Put) with { Spot = null });
        Refused("strike of contract 2", Tri.Request(Put, Put with { Strike = -1 }));
        Refused("not negative", Tri.Request(Put with { Maturity = -1 }));
        Refused("does not price", Tri.Request(Put) with { Models = ["gaussian"] });
    }

    [Fact]
    public void HeavyBinPrice_IsSplitOverItsTrees()
    {
        var (source, american) = (new LocalRunner(), Put with { Exercise = ExerciseStyle.American });
        var heavy = new Desk("bin", "sigma1=0.01 intensity=100 steps=160 inner=nk");
        var request = heavy.Request(american).Resolve(source);
        var whole = new Numerics.Models.Subordinated.BinomialPricer(0.01, 100, 160, Numerics.Models.Subordinated.InnerSteps.Nk)
            .Value(new(new FlatMarket(100, 0.08, 0), [american], [0]), default);

        Assert.True(Tri.Request(american).Resolve(source).IsLight(source));
        Assert.False(request.IsLight(source));
        Assert.True(request.Split()[0].Plan(source).Pending.Shards.Count > 4);
        Near.Absolute(whole[0].Price, heavy.Price(american), 1e-12);
    }

    [Fact]
    public void Batch_IsShardedAndKeepsItsOrder()
    {
        List<Contract> contracts =
        [
            .. Enumerable.Range(0, 25_000).Select(index => new Contract(80 + (index * 0.002), 0.1 * (1 + (index % 3)), 0)),
        ];

        var prices = Tri.Run(contracts).Prices;

        Assert.True(Tri.Request(contracts).Split()[0].Plan(new LocalRunner()).Pending.Shards.Count > 1);
        Assert.All([0, 7_001, 24_998], index => Assert.Equivalent(Tri.Value(contracts[index]), prices[index], strict: true));
    }

    [Fact]
    public void Density_OfBlackScholesIsNormal()
    {
        var density = new Desk("black-scholes", "sigma=0.3").Density(2);

        Near.Each([0.07, 0.3 * Math.Sqrt(2)], [density.Mean, density.StandardDeviation], 1e-4);
        Near.Each([0, 3], [density.Skewness.Value, density.Kurtosis.Value], 1e-3);
        Near.Absolute(1, density.Nodes.Sum(node => node.Probability), 1e-9);
    }

    private static string WithVolatility(string arguments, double volatility) =>
        arguments.Replace("{0}", $"{volatility}").Replace("{1}", $"{volatility / 10}");

    private static void CheckEdge(Desk desk, double volatility, Contract contract, OptionPrice value)
    {
        var market = new FlatMarket(100, desk.Rate, desk.Dividend);
        var bounds = PriceBounds.Of(contract, market);
        var what = $"{contract} at {desk}";

        // Trading time discounts by the trades that arrive, which differs from the calendar by about r^2 T / (2 intensity).
        var slack = (desk.Model is "bin" or "ccl" ? 2e-5 : 1e-12) * (contract.Strike + 100);
        Assert.True(
            new[] { value.Price, value.Delta, value.Gamma, value.Vega, value.Theta, value.Rho }.All(number => number.HasValue), what);
        Assert.True(value.Price >= bounds.Lower - slack && value.Price <= bounds.Upper + slack, $"{value.Price} for {what}");
        Assert.True(contract.Exercise == ExerciseStyle.European || value.Price >= contract.Payoff(100), what);
        if (volatility <= 1e-7 || contract.Maturity == 0)
        {
            // In trading time the forward itself is random, so at its strike a little time value remains.
            Near.Absolute(
                Black.WithoutVolatility(contract, market).Price, value.Price, desk.Model is "bin" or "ccl" ? 0.02 + slack : 1e-5, what);
        }
    }
}
