using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using static CalGrid.Numerics.Tests.Pricing.Terms;

namespace CalGrid.Numerics.Tests.Pricing.Exotics;

/// <summary>Lookback, Asian and passport options under one volatility. The tables were computed independently of the paper.</summary>
public sealed class LiptonTests
{
    [Theory]
    [InlineData(100, 100, 1, 0.3, 0.05, 0.02, 23.96386465035428, 1e-07)]
    [InlineData(100, 115, 0.5, 0.2, 0.01, 0.06, 19.40204418231112, 1e-07)]
    [InlineData(100, 110, 1, 0.25, 0.04, 0.04, 22.3735414372721, 1e-07)]
    [InlineData(100, 100, 1, 0.3, 0, 0, 26.27619801695126, 1e-07)]
    [InlineData(1.1, 1.12, 2, 0.08, 0.05, 0, 0.05778213268775439, 1.1e-09)]
    public void ALookbackPut_MatchesTheReference(
        double spot, double maximum, double expiry, double sigma, double rate, double foreign, double price, double tolerance) =>
        Near.Absolute(price, Flat(sigma, spot, rate, foreign).Price(Lookback(expiry, maximum)), tolerance);

    [Theory]
    [InlineData(2, 2, 1, 0.1, 0.02, 0, 0, 0, 0.05598604154402075, 2e-06)]
    [InlineData(2, 2, 1, 0.3, 0.18, 0, 0, 0, 0.2183875465955679, 2e-06)]
    [InlineData(2, 2, 2, 0.25, 0.0125, 0, 0, 0, 0.1722687410180166, 2e-06)]
    [InlineData(1.9, 2, 1, 0.5, 0.05, 0, 0, 0, 0.1931737902858919, 1.9e-06)]
    [InlineData(2, 2, 1, 0.5, 0.05, 0, 0, 0, 0.246415690493387, 2e-06)]
    [InlineData(2.1, 2, 1, 0.5, 0.05, 0, 0, 0, 0.3062203647943654, 2.1e-06)]
    [InlineData(2, 2, 2, 0.5, 0.05, 0, 0, 0, 0.350095218965402, 2e-06)]
    [InlineData(100, 100, 1, 0.2, 0.01, 0.06, 0, 0, 3.370934593079353, 0.0001)]
    [InlineData(100, 105, 1, 0.2, 0.03, 0.03, 0, 0, 2.574518005194101, 0.0001)]
    [InlineData(100, 100, 0.5, 0.25, 0.05, 0.02, 0.5, 96, 1.34671320883499, 0.0001)]
    [InlineData(100, 70, 0.25, 0.25, 0.05, 0.02, 0.75, 104, 32.68288473328735, 0.0001)]
    [InlineData(100, 100, 0.25, 0.08, 0.03, 0.01, 0, 0, 1.045522134248116, 0.0001)]
    [InlineData(100, 100, 0.1, 0.05, 0.03, 0.01, 0, 0, 0.4153872361401836, 0.0001)]
    public void AnAsianCall_MatchesTheReference(
        double spot,
        double strike,
        double expiry,
        double sigma,
        double rate,
        double foreign,
        double elapsed,
        double average,
        double price,
        double tolerance)
    {
        var asian = Call(strike, expiry).Paying(PayoffKind.Asian);
        var seasoned = elapsed == 0 ? asian : asian.With(terms => terms with { Elapsed = elapsed, Average = average });

        Near.Absolute(price, Flat(sigma, spot, rate, foreign).Price(seasoned), tolerance);
    }

    [Theory]
    [InlineData(100, 0, 1, 0.3, 0, 13.13809901526067, 0.0001)]
    [InlineData(100, 10, 1, 0.3, 0, 18.88083645664276, 0.0001)]
    [InlineData(100, -10, 1, 0.3, 0, 8.880836456642761, 0.0001)]
    [InlineData(100, 0, 1, 0.3, 0.05, 12.81618971978117, 0.0001)]
    [InlineData(100, 15, 2, 0.2, 0.04, 21.08351172682215, 0.0001)]
    [InlineData(100, -5, 1, 0.1, 0.08, 1.979056525965177, 0.0001)]
    [InlineData(100, 0, 1, 0.15, -0.01, 6.302476710652773, 0.0001)]
    public void APassportOption_MatchesTheReference(
        double spot, double account, double expiry, double sigma, double foreign, double price, double tolerance) =>
        Near.Absolute(price, Flat(sigma, spot, 0.07, foreign).Price(Passport(expiry, account)), tolerance);

    [Fact]
    public void WithoutAForeignRate_APassportIsHalfALookback_AndItsHolderSellsWhenInCredit()
    {
        var desk = Flat(0.35, 80, 0, 0);

        var passport = desk.Value(Passport(1.5, 12));

        Near.Absolute((12 + desk.Price(Lookback(1.5, 92))) / 2, passport.Price, 1e-5);
        Near.Absolute(12, passport.Price - desk.Price(Passport(1.5, -12)), 1e-9);
        Assert.Equal(-1, passport.Details.BestPosition);
    }

    [Fact]
    public void AnAsianCallLessItsPut_IsAForwardOnTheAverage()
    {
        var desk = Flat(0.3, 100, 0.05, 0.01);

        var gap = desk.Price(Call(104, 2).Paying(PayoffKind.Asian)) - desk.Price(Put(104, 2).Paying(PayoffKind.Asian));

        Near.Absolute(Math.Exp(-0.1) * ((100 * (Math.Exp(0.08) - 1) / 0.08) - 104), gap, 1e-10);
    }

    [Theory]
    [InlineData(PayoffKind.Lookback, 0)]
    [InlineData(PayoffKind.Asian, 97)]
    [InlineData(PayoffKind.Passport, 0)]
    public void ScalingMoneyAndTime_ScalesThePrice_AndItsQuoteImpliesTheVolatility(PayoffKind payoff, double strike)
    {
        var price = Flat(0.2, 100, 0.04, 0.01).Price(Call(strike, 2).Paying(payoff));

        var implied = new Desk("black-scholes", $"quote={7 * price:R}", 700, 0.16, 0.04).Value(Call(7 * strike, 0.5).Paying(payoff));

        Near.Absolute(0.4, implied.ImpliedVolatility, 1e-7);
    }

    [Fact]
    public void AtItsMaximum_ALookbackHasNoSlopeInIt_SoItsDeltaIsItsPriceOverTheSpot()
    {
        var value = Flat(0.3, 100, 0.05, 0.02).Value(Lookback(1, 100));

        Near.Absolute(value.Price.Value / 100, value.Delta, 2e-5);
    }

    private static Desk Flat(double sigma, double spot, double rate, double foreign) =>
        new("black-scholes", $"sigma={sigma}", spot, rate, foreign);

    private static OptionTerms Lookback(double expiry, double maximum) =>
        Put(0, expiry).Paying(PayoffKind.Lookback).With(terms => terms with { Extreme = maximum });

    private static OptionTerms Passport(double expiry, double account) =>
        Call(0, expiry).Paying(PayoffKind.Passport).With(terms => terms with { Account = account });
}
