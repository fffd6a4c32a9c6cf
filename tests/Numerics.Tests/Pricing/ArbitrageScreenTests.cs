using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.NoArbitrage;
using CalGrid.Numerics.Pricing.Quotes;
using CsCheck;

namespace CalGrid.Numerics.Tests.Pricing;

public sealed class ArbitrageScreenTests
{
    // Each quote is a maturity, a strike and a call price, in forward units.
    [Theory]
    [InlineData(new[] { 0.5, 1, 0.066, 1, 0.9, 0.12, 1, 1.05, 0.036 }, 0, "Calendar", 0.002)]
    [InlineData(new[] { 1, 0.9, 0.13, 1, 1, 0.09, 1, 1.1, 0.04 }, 1, "Butterfly", 0.005)]
    [InlineData(new[] { 1, 1, 0.08, 1, 1.1, 0.04, 1, 1.2, 0.045 }, 2, "Butterfly", 0.005)]
    [InlineData(new[] { 1, 0.8, 0.19, 1, 1, 0.06 }, 0, "Intrinsic", 0.01)]
    [InlineData(new[] { 1, 1, 0.08, 1, 1.1, 0.04, 1, 1.2, 0.04 }, 2, "Flat", 0)]
    public void TheOffendingQuoteAlone_IsNamedWithItsSize(double[] quotes, int offender, string kind, double size)
    {
        var (index, violation) = Assert.Single(ArbitrageScreen.Violations(Calls(quotes)).Index(), found => found.Item is not null);

        Assert.Equal((offender, kind), (index, violation.Value.Kind.ToString()));
        Near.Absolute(size, violation.Value.Size, 1e-7);
    }

    [Fact]
    public void InterpolantsThatCross_AreNoArbitrage() =>
        Assert.All(
            ArbitrageScreen.Violations(Calls([0.5, 0.8, 0.205, 0.5, 1.2, 0.008, 1, 0.8, 0.215, 1, 1, 0.08, 1, 1.2, 0.02])),
            Assert.Null);

    [Theory]
    [InlineData(0.002, 1)]
    [InlineData(0.003, 0)]
    public void AnArbitrageInsideTheSpreads_CannotBeTraded(double halfSpread, int found) => Assert.Equal(
        found,
        ArbitrageScreen.Violations(Calls([1, 0.9, 0.13, 1, 1, 0.09, 1, 1.1, 0.04], halfSpread)).Count(violation => violation is not null));

    [Fact]
    public void AModelsOwnCallsAndPuts_Pass_AndFallingTotalVarianceIsNamed() =>
        Gen.Select(Gen.Double[0.05, 0.8], Gen.Double[-0.02, 0.1], Gen.Double[0, 0.05]).Sample(
            (volatility, rate, dividend) =>
            {
                var market = new FlatMarket(50, rate, dividend);
                IReadOnlyList<Arbitrage> Screen(double lateVolatility) => ArbitrageScreen.Run(
                    from maturity in new[] { 0.5, 1 }
                    from strike in Enumerable.Range(40, 21)
                    let contract = new Contract(strike, maturity, strike % 2 == 0 ? OptionType.Call : OptionType.Put)
                    select new MarketQuote(contract, market, Black.Price(contract, market, maturity < 1 ? volatility : lateVolatility)));

                Assert.Empty(Screen(volatility));
                Assert.Contains("at 0.5 years (calendar", ArbitrageScreen.Account(Screen(volatility / 2)));
            },
            seed: "0000000000a1",
            iter: 30,
            threads: 1);

    [Theory]
    [InlineData(new[] { 0.5, 1, 0.066, 1, 0.9, 0.12, 1, 1.05, 0.036 }, 0.002)]
    [InlineData(new[] { 1, 0.9, 0.13, 1, 1, 0.09, 1, 1.1, 0.04 }, 0.005)]
    [InlineData(new[] { 1, 1, 0.08, 1, 1.1, 0.04, 1, 1.2, 0.045 }, 0.005449438202)]
    [InlineData(new[] { 1, 0.8, 0.19, 1, 1, 0.06 }, 0.01)]
    [InlineData(new[] { 0.5, 0.8, 0.205, 0.5, 1.2, 0.008, 1, 0.8, 0.215, 1, 1, 0.08, 1, 1.2, 0.02 }, 0)]
    public void TheRepair_IsTheLeastTotalChange(double[] quotes, double change) =>
        Near.Absolute(
            change,
            RepairProgramme.NearestPrices(Calls(quotes), default).Zip(Calls(quotes), (price, call) => Math.Abs(price - call.Mid)).Sum(),
            1e-7);

    [Fact]
    public void ThePublishedTables_PassAndNeedNoRepair()
    {
        var market = new FlatMarket(590, 0.06, 0.0262);
        var index = FittedDesk
            .October1995()
            .ConvertAll(quote => ForwardCall.Of(new(new(quote.Strike, quote.Maturity, OptionType.Call), market, quote.Price.Value)));

        Assert.All([UsdDem.Calls, index], calls =>
        {
            Assert.All(ArbitrageScreen.Violations(calls), Assert.Null);
            Near.Each(calls.Select(call => call.Mid), RepairProgramme.NearestPrices(calls, default), 1e-9);
        });
    }

    [Fact]
    public void NoisyMiddles_AreRepairedInsideTheirSpreads_AndThenPass()
    {
        var random = new Sampling.RandomStream(3, 0);
        List<ForwardCall> calls =
        [
            .. from maturity in new[] { 0.25, 0.3, 1 }
               from strike in Enumerable.Range(0, 40).Select(step => 0.8 + (0.01 * step))
               let middle = Black.Undiscounted(1, 1, strike, 0.2 * Math.Sqrt(maturity)) + random.NextUniform(-1e-3, 1e-3)
               select new ForwardCall(maturity, strike, middle - 1.1e-3, middle + 1.1e-3),
        ];

        var repaired = calls
            .Zip(RepairProgramme.NearestPrices(calls, default), (call, price) => call with { Bid = price, Ask = price })
            .ToList();

        Assert.All(calls.Zip(repaired), pair => Assert.InRange(pair.Second.Mid, pair.First.Bid - 1e-9, pair.First.Ask + 1e-9));
        Assert.All(ArbitrageScreen.Violations(repaired), Assert.Null);
    }

    [Theory]
    [InlineData(0.082191780822, 1.02, 0.00831545700572, 0.00944368847303)]
    [InlineData(0.493150684932, 0.97, 0.0521695407342, 0.0558174206942)]
    [InlineData(0.35, 1, 0.0263568507578, 0.0372362973479)]
    public void TheBoundsOfAnUnquotedCall_MatchTheReference(double maturity, double strike, double lower, double upper)
    {
        var bounds = new CallBounds(UsdDem.Calls, top: 10).Of(maturity, strike);

        Near.Each([lower, upper], [bounds.Lower, bounds.Upper], 1e-7);
    }

    [Fact]
    public void ALaterExpiry_CapsAnEarlierCall()
    {
        var bounds = new CallBounds(Calls([0.5, 0.8, 0.205, 0.5, 1.2, 0.008, 1, 0.8, 0.215, 1, 1, 0.08, 1, 1.2, 0.02]), top: 10).Of(0.5, 1);

        Near.Each([0.008181818181818182, 0.08], [bounds.Lower, bounds.Upper], 1e-7);
    }

    private static List<ForwardCall> Calls(double[] quotes, double halfSpread = 0) =>
        [.. quotes.Chunk(3).Select(quote => new ForwardCall(quote[0], quote[1], quote[2] - halfSpread, quote[2] + halfSpread))];
}
