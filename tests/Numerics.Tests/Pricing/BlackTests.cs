using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Tests.Pricing;

public sealed class BlackTests
{
    // Hull, Options, Futures, and Other Derivatives: the worked example of the Black-Scholes-Merton chapter.
    [Theory]
    [InlineData(OptionType.Call, 4.76)]
    [InlineData(OptionType.Put, 0.81)]
    public void Price_MatchesTheTextbook(OptionType type, double expected) =>
        Near.Absolute(expected, Black.Price(new Contract(40, 0.5, type), ForwardCurve.Flat(42, 0.1), 0.2), 0.005);

    [Theory]
    [InlineData(OptionType.Call)]
    [InlineData(OptionType.Put)]
    public void Greeks_AreTheSlopesOfThePrice(OptionType type)
    {
        const double Step = 1e-4;
        double Price(double spot = 100, double volatility = 0.3, double maturity = 0.7, double rate = -0.01) =>
            Black.Price(new Contract(105, maturity, type), ForwardCurve.Flat(spot, rate, 0.03), volatility);
        static double Slope(Func<double, double> price) => (price(Step) - price(-Step)) / (2 * Step);

        var value = Black.Value(new Contract(105, 0.7, type), ForwardCurve.Flat(100, -0.01, 0.03), 0.3);

        Near.Relative(Slope(step => Price(spot: 100 + step)), value.Delta, 1e-7);
        Near.Relative((Price(spot: 100.01) - (2 * Price()) + Price(spot: 99.99)) / 1e-4, value.Gamma, 1e-6);
        Near.Relative(Slope(step => Price(volatility: 0.3 + step)), value.Vega, 1e-7);
        Near.Relative(Slope(step => Price(maturity: 0.7 - step)), value.Theta, 1e-7);
        Near.Relative(Slope(step => Price(rate: -0.01 + step)), value.Rho, 1e-7);
    }

    [Fact]
    public void ImpliedVolatility_InvertsThePriceFarIntoTheWings()
    {
        var random = new RandomStream(3, 0);
        var market = ForwardCurve.Flat(100, 0.04, 0.01);
        for (var trial = 0; trial < 20_000; trial++)
        {
            var maturity = Math.Exp(random.NextUniform(-12, 2));
            var volatility = Math.Exp(random.NextUniform(-5, 1));
            var distance = random.NextUniform(-1, 1) * (trial % 2 == 0 ? 3 : 25);
            var strike = market.Forward(maturity) * Math.Exp(distance * volatility * Math.Sqrt(maturity));
            var contract = new Contract(strike, maturity, distance > 0 || Math.Abs(distance) < 2 ? OptionType.Call : OptionType.Put);

            var implied = ImpliedVolatility.Of(contract, market, Black.Price(contract, market, volatility));

            Near.Relative(volatility, implied, 1e-6, $"{contract} with volatility {volatility}");
        }
    }

    [Theory]
    [InlineData(19.9, "under its lower bound")]
    [InlineData(20, "no time value")]
    [InlineData(100, "upper bound")]
    public void ImpliedVolatility_IsNotInventedOutsideTheBounds(double price, string reason)
    {
        var (contract, market) = (new Contract(80, 1, OptionType.Call), ForwardCurve.Flat(100, 0));

        Assert.Null(ImpliedVolatility.Of(contract, market, price));
        Assert.Contains(reason, ImpliedVolatility.WhyNone(contract, market, price));
    }
}
