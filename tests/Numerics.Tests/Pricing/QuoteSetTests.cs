using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Requests;

namespace CalGrid.Numerics.Tests.Pricing;

public sealed class QuoteSetTests
{
    private static readonly ForwardCurve Sloped = new(
        100, [new(30 / 365.0, -0.01, 0.03), new(91 / 365.0, 0.02, 0), new(182 / 365.0, 0.05, 0.02)]);
    private static readonly ForwardCurve Flat = ForwardCurve.Flat(100, 0.05, 0.02);

    [Fact]
    public void Parity_GivesTheCurveBack_DespiteAStaleQuote()
    {
        var quotes = Chains.BlackScholes(Sloped, 0.3);
        quotes[30] = quotes[30] with { Bid = quotes[30].Bid + 1, Ask = quotes[30].Ask + 1 };

        var curve = ImpliedCurve.Of(quotes, MarketOverrides.None).Curve;

        Near.Each(Sloped.Points.Select(point => point.Rate), curve.Points.Select(point => point.Rate), 1e-9);
        Near.Each(Sloped.Points.Select(point => point.Dividend), curve.Points.Select(point => point.Dividend), 1e-9);
    }

    [Theory]
    [InlineData(0.05, 0.02)]
    [InlineData(0.004, 0.03)]
    [InlineData(0.08, 0)]
    public void Parity_AllowsForEarlyExercise(double rate, double dividend)
    {
        var truth = ForwardCurve.Flat(100, rate, dividend);

        var curve = ImpliedCurve.Of(Chains.BlackScholes(truth, 0.3, ExerciseStyle.American), MarketOverrides.None).Curve;

        Near.Absolute(rate, curve.Rate(0.4), 0.003, "rate");
        Near.Absolute(truth.Forward(0.4), curve.Forward(0.4), 0.02, "forward");
    }

    [Theory]
    [InlineData(0.05, null)]
    [InlineData(null, 0.02)]
    public void OneGivenRate_LeavesTheOtherToParity(double? rate, double? dividend)
    {
        var market = ImpliedCurve.Of(Chains.BlackScholes(Flat, 0.3), new(Rate: rate, Dividend: dividend)).Curve.At(0.3);

        Near.Each([0.05, 0.02], [market.Rate, market.Dividend], 1e-9);
    }

    [Fact]
    public void CallsAlone_NeedARate()
    {
        var calls = Chains.BlackScholes(Flat, 0.3).FindAll(quote => quote.Type == OptionType.Call);

        Assert.Contains("--rate", Assert.Throws<InputException>(() => ImpliedCurve.Of(calls, MarketOverrides.None)).Message);
        Assert.Equal(new FlatMarket(100, 0.05, 0), ImpliedCurve.Of(calls, new(Rate: 0.05)).Curve.At(2));
    }

    [Fact]
    public void Filters_CountWhatTheyRemove_AndNameABreach()
    {
        var good = new Quote(100, 0.5, OptionType.Call) { Bid = 5, Ask = 5.2, Underlying = 100 };
        Quote[] quotes =
        [
            good, good with { Maturity = 0 }, good with { Bid = 6 }, good with { Bid = 0 }, good with { Maturity = 6 / 365.0 },
            good with { Strike = 150, Bid = 0.05, Ask = 0.1 }, good with { Strike = 80, Bid = 21, Ask = 22 }, good with { Strike = 70 },
        ];

        var set = QuoteSet.Of(quotes, new(Rate: 0), SettingValues.Defaults);

        Assert.Equal(5.1, Assert.Single(set.Quotes).Price);
        Assert.All(
            ["expired", "crossed", "no-bid", "min-days", "min-price", "deep-price", "bounds"], name => Assert.Equal(1, set.Removed[name]));
        Assert.Contains("the 70 call at 0.5 years is 5.1, under its lower bound of 30", Assert.Single(set.Warnings));
    }

    [Fact]
    public void Chain_SurvivesStorage()
    {
        var chain = new QuoteChain([.. Chains.BlackScholes(Flat, 0.3), new(90, 1, null) { Date = Chains.Monday, ImpliedVolatility = 0.2 }]);

        Assert.Equal(chain.Quotes, ((QuoteChain)DatasetFormat.Read(DatasetFormat.Write(chain))).Quotes);
    }

    [Fact]
    public void Parity_FollowsTheTightPairs_ThoughWideOnesAreMany()
    {
        Quote Side(double strike, OptionType type)
        {
            var (halfSpread, bias) = strike is 99 or 101 ? (0.01, 0) : (0.7, type == OptionType.Put ? 0.3 : 0);
            var mid = Black.Price(new Contract(strike, 0.5, type), Flat.At(0.5), 0.3) + bias;
            return new(strike, 0.5, type) { Bid = mid - halfSpread, Ask = mid + halfSpread };
        }

        Quote[] quotes =
        [
            .. Enumerable.Range(90, 21).SelectMany(strike => Enum.GetValues<OptionType>().Select(type => Side(strike, type))),
        ];

        Near.Absolute(Flat.Forward(0.5), ParityLine.Of(quotes).Forward(0.05), 0.002);
    }
}
