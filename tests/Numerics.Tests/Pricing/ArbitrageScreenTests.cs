using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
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
                Assert.Contains("at 0.5 years (calendar", ArbitrageScreen.Warnings(Screen(volatility / 2)).Single());
            },
            seed: "0000000000a1",
            iter: 30,
            threads: 1);

    private static List<ForwardCall> Calls(double[] quotes, double halfSpread = 0) =>
        [.. quotes.Chunk(3).Select(quote => new ForwardCall(quote[0], quote[1], quote[2] - halfSpread, quote[2] + halfSpread))];
}
