using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Models.Libor;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Statistics;
using static CalGrid.Numerics.Market.SwaptionExercise;

namespace CalGrid.Numerics.Tests.Models.Libor;

public sealed class LiborTests
{
    private const string Sloped = "forward=0.03 forward-slope=0.004 c1=0.2 c2=0.25 c3=0.03";

    [Theory]
    [InlineData("spot", RateOptionType.Cap, 0)]
    [InlineData("terminal", RateOptionType.Floor, 2.1)]
    public void SimulatedCaps_MatchBlack(string measure, RateOptionType type, double expiry)
    {
        var value =
            Deals.Price($"{Sloped} engine=regression measure={measure} paths=40000", new(expiry) { Type = type, Tenor = 4, Strike = 0.04 });

        Near.Absolute(value.Black, value.Price, 3.5 * value.StandardError.Value);
        Assert.InRange(value.StandardError.Value / value.Price, 1e-4, 0.01);
    }

    [Theory]
    [InlineData("spot")]
    [InlineData("terminal")]
    public void DeflatedAnnuities_AreMartingales(string measure)
    {
        var grid = DealGrid.Of(new(0.25) { Tenor = 8, Exercise = FixedTail }, DiscountCurve.Flat(0.08), 0.5);
        var market = new LiborMarket(grid, new(0.2, 0.2, 0.02), LiborSettings.Measure.ParseList(measure)[0], IsAntithetic: true, Seed: 1);

        foreach (var (right, paths) in market.Rights.Zip(LiborPaths.Train(market, 200, default)))
        {
            Near.Relative(grid.SwapOf(right).Annuity, paths.Annuities.Average(), 0.004, $"annuity on date {right.Date}");
        }
    }

    [Fact]
    public void Europeans_AgreeAcrossMeasures_AndWithTheForwardSwap()
    {
        var deal = new RateDeal(2) { Tenor = 5, Strike = 0.04 };

        var (payer, receiver) = (Deals.Price(Sloped, deal), Deals.Price(Sloped, deal with { Type = RateOptionType.Receiver }));
        var terminal = Deals.Price($"{Sloped} measure=terminal", deal);

        Near.Absolute(payer.Annuity * (payer.Forward - 0.04), payer.Price - receiver.Price, 3 * payer.StandardError.Value);
        Near.Absolute(payer.Price, terminal.Price, 3 * terminal.StandardError.Value);
        Near.Relative(payer.Price, payer.Black, 0.01);
    }

    [Theory]
    [InlineData(Forward, 1, 3)]
    [InlineData(FixedTail, 1, 0.25)]
    [InlineData(Bermudan, 0.1, 3)]
    public void WithoutARealChoice_ABermudanIsItsEuropean(SwaptionExercise exercise, double expiry, double tenor)
    {
        var deal = new RateDeal(expiry) { Tenor = tenor, Strike = 0.03 };

        Assert.Equal(
            Deals.Price($"{Sloped} paths=4096", deal).Price, Deals.Price($"{Sloped} paths=4096", deal with { Exercise = exercise }).Price);
    }

    [Theory]
    [InlineData("regression")]
    [InlineData("chain")]
    public void ABermudan_IsWorthAtLeastItsEuropean(string engine)
    {
        RateDeal[] deals =
        [
            .. from exercise in Enum.GetValues<SwaptionExercise>()
               from type in (RateOptionType[])[RateOptionType.Payer, RateOptionType.Receiver]
               from strike in (double[])[0.01, 0.04, 0.09]
               select new RateDeal(1.5) { Tenor = 2, Type = type, Strike = strike, Exercise = exercise },
        ];

        var prices = new LocalRunner().Run(Deals.Request($"{Sloped} accrual=0.5 paths=8192 cells=30 engine={engine}", deals)).Prices;

        Assert.Equal(deals.Length, prices.Count);
        Assert.All(prices, value =>
            Assert.True(value.ExercisePremium >= (-3 * value.ExercisePremiumStandardError ?? 0) - 1e-14, $"{value}"));
        Assert.All(prices, value => Assert.InRange(value.Exercises.Sum(chance => chance.Probability), 0, 1.01));
    }

    [Theory]
    [InlineData("regression")]
    [InlineData("chain")]
    public void WithoutVolatility_TheBestDateIsTaken(string engine)
    {
        const string Still = "forward=0.02 forward-slope=0.01 c1=0 paths=1000";
        var best = Enumerable.Range(2, 20)
            .Max(date => Deals.Price($"{Still} engine=formula", new(date / 4.0) { Tenor = 5.5 - (date / 4.0), Strike = 0.05 }).Price);

        var value = Deals.Price($"{Still} engine={engine}", new(0.5) { Tenor = 5, Strike = 0.05, Exercise = FixedTail });

        Near.Absolute(best, value.Price, 1e-12);
        Assert.True(value.ExercisePremium > 1e-3);
    }

    // The chain is no bound: it is allowed 2% with one factor, and 6% with two.
    [Theory]
    [InlineData(1, Bermudan, 2, 0.0152192, 0.02)]
    [InlineData(1, FixedTail, 10, 0.08147, 0.02)]
    [InlineData(2, FixedTail, 10, 0.0638356, 0.06)]
    public void TheChain_IsNearTheLowerBound(int factors, SwaptionExercise exercise, double tenor, double price, double share) =>
        Near.Relative(
            price,
            Deals.Price($"{Deals.Paper(factors)} engine=chain", new(1) { Tenor = tenor, Strike = 0.1, Exercise = exercise }).Price,
            share);

    // On the long deal one state is a poor summary of the curve, and the chain is 6% low with any number of cells.
    [Theory]
    [InlineData("c1=0.5 accrual=1", 29, 0.08)]
    [InlineData("c1=0.2 measure=terminal", 3, 0.03)]
    public void TheChain_StaysNearTheRegression_EvenAtHighVolatility(string arguments, double tenor, double share)
    {
        DealValue By(string engine) =>
            Deals.Price($"forward=0.04 {arguments} paths=30000 cells=50 engine={engine}", new(1) { Tenor = tenor, Exercise = FixedTail });

        Near.Relative(By("regression").Price, By("chain").Price, share);
    }

    [Theory]
    [InlineData("regression")]
    [InlineData("chain")]
    public void TheStandardError_IsTheSpreadOverSeeds(string engine)
    {
        var request = Deals.Request($"{Sloped} engine={engine} paths=4096 cells=20", new RateDeal(1) { Tenor = 1, Exercise = FixedTail });

        var values = Enumerable.Range(1, 40).Select(seed => new LocalRunner().Run(request with { Seed = seed }).Prices[0]).ToList();

        var spread = MathNet.Numerics.Statistics.Statistics.StandardDeviation(values.Select(value => value.Price));
        Near.Relative(spread, values.Average(value => value.StandardError), 0.3);
    }

    [Fact]
    public void SimulatedGreeks_MatchThoseOfTheFormula()
    {
        var deal = new RateDeal(1) { Tenor = 2, Notional = 100 };

        var (formula, simulated) = (Deals.Price($"{Sloped} engine=formula", deal, true), Deals.Price(Sloped, deal, true));

        var deviation = formula.BlackVolatility.Value;
        Near.Relative(100 * formula.Annuity * formula.Forward * StandardNormal.Density(deviation / 2), formula.Vega, 1e-5);
        Near.Relative(formula.Delta.Value, simulated.Delta, 0.01);
        Near.Relative(formula.Gamma.Value, simulated.Gamma, 0.05);
        Near.Relative(formula.Vega.Value, simulated.Vega, 0.02);
    }

    [Theory]
    [InlineData("c1=0.22", "", false)]
    [InlineData("c1=0.15 c2=0.15 c3=0.009", "", false)]
    [InlineData("c1=0.1 c2=0.3 c3=0.05", "loss=price", true)]
    [InlineData("c1=0.25 c2=-0.05 c3=0.002", "c1=0.25", true)]
    public void Calibration_FindsTheLoadingsOfItsQuotes(string loadings, string arguments, bool asPrices)
    {
        const string Market = "forward=0.03 forward-slope=0.002";
        RateDeal[] deals =
        [
            .. from expiry in (double[])[0.1, 1, 3, 7]
               from deal in (RateDeal[])
               [
                   new(expiry) { Type = RateOptionType.Caplet },
                   new(expiry) { Type = RateOptionType.Floor, Tenor = 2 },
                   new(expiry) { Tenor = 5, Strike = 0.04 },
               ]
               select deal,
        ];
        var values = new LocalRunner().Run(Deals.Request($"{Market} {loadings} engine=formula", deals)).Prices;
        var quotes = deals.Zip(values, (deal, value) =>
            asPrices ? new RateQuote(deal) { Price = value.Price } : new(deal) { Volatility = value.BlackVolatility });
        var (study, data) = (new Study("lmm", $"{Market} {arguments}"), new RateQuotes([.. quotes, new(deals[0]) { Price = 1 }]));

        var fit = study.Fit(data);

        Near.Each(new Study("lmm", loadings).Parameters.Values, fit.Parameters.Values.Select(own => own.Number), 1e-6);
        Assert.StartsWith("Row 13 is left out. No volatility gives", fit.Warnings[0]);
        Near.Relative(
            values[1].Price, study.Runner.Run(new SwaptionsRequest([deals[1]]) { Instrument = Study.Instrument }).Prices[0].Price, 1e-5);
        Assert.Equal(2, Catalog.Find("lmm").Plot(fit, data).Count());
    }

    [Fact]
    public void ABadDeal_FailsAlone_WithItsRow()
    {
        var good = new RateDeal(1) { Tenor = 1 };
        (RateDeal Deal, string Reason)[] bad =
        [
            (good with { Expiry = -1 }, "expiry"),
            (good with { Tenor = 1.1 }, "whole number of periods"),
            (good with { Tenor = null }, "tenor is missing"),
            (good with { Strike = 5 }, "strike"),
            (good with { Type = RateOptionType.Caplet }, "one period"),
            (good with { Type = RateOptionType.Cap, Exercise = Bermudan }, "Only a swaption"),
            (good with { Tenor = 500 }, "limits"),
            (good with { Tenor = 10 }, "must be positive"),
        ];

        var result = new LocalRunner()
            .Run(Deals.Request("forward=0.03 forward-slope=-0.005 c1=0.2 paths=1000", [good, .. bad.Select(own => own.Deal)]));

        Assert.Equal((JobStatus.Partial, 1), (result.Status, result.Prices.Single().Row));
        Assert.All(bad.Index(), own => Assert.Matches($"^Row {own.Index + 2}: .*{own.Item.Reason}", result.Failures[own.Index].Reason));
    }

    [Fact]
    public void WithOneFactorOnAFallingCurve_ABermudansGreeksAreThoseOfTheChain()
    {
        const string Falling = "forward=0.055 forward-slope=-0.008 c1=0.3 paths=20000";
        var deal = new RateDeal(0.5) { Tenor = 2, Exercise = SwaptionExercise.FixedTail };

        var (regression, chain) = (Deals.Price(Falling, deal, true), Deals.Price($"{Falling} engine=chain", deal, true));

        Near.Relative(chain.Delta.Value, regression.Delta, 0.05);
        Assert.InRange(regression.Gamma.Value, 0, 3 * chain.Gamma.Value);
    }
}
