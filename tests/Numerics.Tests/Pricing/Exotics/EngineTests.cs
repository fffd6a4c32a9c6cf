using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using static CalGrid.Numerics.Tests.Pricing.Terms;

namespace CalGrid.Numerics.Tests.Pricing.Exotics;

/// <summary>Each exotic contract by two engines. With alpha = 1, cev is Black-Scholes by the general engines of a diffusion.</summary>
public sealed class EngineTests
{
    private static readonly Desk Formulas = new("black-scholes", "sigma=0.25 paths=20000", 100, 0.06, 0.01);
    private static readonly Desk General = new("cev", "sigma0=0.25 alpha=1 paths=20000", 100, 0.06, 0.01);

    // With alpha = beta = 0 GARCH is a lognormal walk of 252 steps a year.
    private static readonly Desk Daily = new("garch", $"omega={0.0625 / 252:R} alpha=0 beta=0 paths=30000 greeks=false", 100, 0.06, 0.01);

    [Theory]
    [InlineData(PayoffKind.DownAndOut, 88)]
    [InlineData(PayoffKind.DownAndOut, 99.9)]
    [InlineData(PayoffKind.DownAndIn, 88)]
    [InlineData(PayoffKind.DownAndIn, 101)]
    [InlineData(PayoffKind.UpAndOut, 120)]
    [InlineData(PayoffKind.UpAndOut, 1e6)]
    [InlineData(PayoffKind.UpAndIn, 108)]
    public void AContinuousBarrier_IsTheSameByReflectionAndByTheEquation(PayoffKind payoff, double barrier) =>
        Assert.All([Call(85, 0.75), Call(110, 0.75), Put(95, 0.75), Put(125, 0.75)], plain =>
        {
            var (exact, solved) = (Formulas.Value(plain.Paying(payoff, barrier)), General.Value(plain.Paying(payoff, barrier)));
            Near.Absolute(exact.Price.Value, solved.Price, 5e-5, $"{plain}");
            Near.Absolute(exact.Delta.Value, solved.Delta, 1e-4, "delta");
            Near.Absolute(exact.Gamma.Value, solved.Gamma, 1e-4, "gamma");
            Near.Absolute(exact.Vega.Value, solved.Vega, 5e-3, "vega");
            Near.Absolute(exact.Rho.Value, solved.Rho, 2e-2, "rho");
        });

    [Theory]
    [InlineData(PayoffKind.Asian, 100, OptionType.Put)]
    [InlineData(PayoffKind.Lookback, 0, OptionType.Put)]
    [InlineData(PayoffKind.Lookback, 0, OptionType.Call)]
    [InlineData(PayoffKind.Lookback, 108, OptionType.Call)]
    [InlineData(PayoffKind.Lookback, 104, OptionType.Put)]
    [InlineData(PayoffKind.ForwardStart, 1.03, OptionType.Call)]
    public void AContinuousPathPayoff_IsTheSameByFormulaAndBySimulation(PayoffKind payoff, double strike, OptionType type)
    {
        var plain = Call(strike, 0.2) with { Type = type };
        var terms = payoff == PayoffKind.ForwardStart ? plain.StartingAt(0.05) : plain.Paying(payoff);

        var (exact, simulated) = (Formulas.Value(terms), General.Value(terms));

        Near.Absolute(exact.Price.Value, simulated.Price, 3.5 * simulated.StandardError.Value);
        Near.Absolute(exact.Delta.Value, simulated.Delta, 0.015, "delta");
        Near.Relative(exact.Vega.Value, simulated.Vega, 0.04, "vega");
    }

    [Theory]
    [InlineData(PayoffKind.DownAndOut, 93, 1)]
    [InlineData(PayoffKind.UpAndIn, 110, 21)]
    [InlineData(PayoffKind.Asian, 0, 21)]
    public void AContractWithDates_IsTheSameByTheEquationAndOnDailyPaths(PayoffKind payoff, double barrier, int days)
    {
        var terms = Call(98, 0.25).Paying(payoff, barrier > 0 ? barrier : null).Every(days / 252.0);

        var simulated = Daily.Value(terms);

        Near.Absolute(Formulas.Price(terms), simulated.Price, 3.5 * simulated.StandardError.Value);
    }

    [Fact]
    public void ADigital_IsTheDiscountedChanceOfEndingInTheMoney()
    {
        var (call, put) = (Call(105, 0.5).Paying(PayoffKind.Digital), Put(105, 0.5).Paying(PayoffKind.Digital));
        var d2 = (Math.Log(100 / 105.0) + ((0.05 - (0.0625 / 2)) * 0.5)) / (0.25 * Math.Sqrt(0.5));
        var exact = Math.Exp(-0.03) * MathNet.Numerics.Distributions.Normal.CDF(0, 1, d2);

        Near.Absolute(exact, Formulas.Price(call), 1e-6);
        Near.Absolute(Math.Exp(-0.03) - exact, Formulas.Price(put), 1e-6);
        Near.Absolute(exact, Daily.Price(call), 3.5 * Daily.Value(call).StandardError.Value);
    }

    [Fact]
    public void ABermudanPut_RisesWithItsDates_FromTheEuropeanToTheAmerican()
    {
        var put = Put(110, 1);
        double[] prices = [.. new[] { 1, 0.25, 1 / 52.0, 1 / 500.0 }.Select(every => Formulas.Price(put.Bermudan(every)))];

        Near.Absolute(Formulas.Price(put), prices[0], 1e-5);
        Assert.Equal(prices.Order(), prices);
        Near.Absolute(
            (Formulas with { Arguments = "sigma=0.25 steps=4000" }).Price(put with { Exercise = ExerciseStyle.American }),
            prices[^1],
            5e-3);
    }

    [Fact]
    public void UnderANormalModelWithAbsorption_TheEquationGivesSchrodersPrice()
    {
        var desk = new Desk("cev", "sigma0=0.75 alpha=0", 100, 0.05);

        Near.Absolute(42.48774307671938, desk.Price(Call(80, 1)), 1e-8);
        Near.Absolute(desk.Price(Put(80, 1)), desk.Price(Put(80, 1).Bermudan(1)), 2e-3);
    }

    [Fact]
    public void TheThetaOfABarrier_IsTheChangeOfItsPriceWithTheMaturity()
    {
        double At(double maturity) => Formulas.Price(Put(100, maturity).Paying(PayoffKind.DownAndOut, 80));

        Near.Absolute((At(0.499) - At(0.501)) / 0.002, Formulas.Value(Put(100, 0.5).Paying(PayoffKind.DownAndOut, 80)).Theta, 1e-3);
    }

    [Fact]
    public void SeveralModels_GiveTheirRange_AndOneThatCannotPriceAContractIsRefusedByName()
    {
        var request = new PriceRequest(["black-scholes", "cev"], [Put(90, 1), Call(0, 1).Paying(PayoffKind.Passport)])
        {
            Spot = 100,
            Parameters = new Dictionary<string, double> { ["sigma"] = 0.2, ["sigma0"] = 0.2, ["alpha"] = -1 },
        };

        var result = new LocalRunner().Run(request);

        var range = Assert.Single(result.Ranges);
        Assert.Equal((1, result.Prices[2].Price - result.Prices[0].Price), (range.Contract, range.Range));
        Assert.Contains("cev does not price passport options. These do: black-scholes.", Assert.Single(result.Failures).Reason);
    }

    [Fact]
    public void WrongTerms_AreRefusedByName()
    {
        (OptionTerms Terms, string Message)[] cases =
        [
            (Call(100, 1).Paying(PayoffKind.UpAndOut), "needs 'barrier'"),
            (Call(100, 1).Paying(PayoffKind.Asian, 90), "no use for 'barrier'"),
            (Call(100, 1).Every(0.1), "no use for 'every'"),
            (Call(100, 1) with { Exercise = ExerciseStyle.Bermudan }, "needs its exercise dates"),
            (Call(100, 1).Bermudan(1e-9), "1 to 10000 dates"),
            (Call(100, 1).Paying(PayoffKind.Digital) with { Exercise = ExerciseStyle.American }, "only be exercised at maturity"),
            (Call(100, 1).StartingAt(0.5), "a share of the price"),
            (Call(1, 1).StartingAt(2), "not between today and its maturity"),
            (Call(100, 1).Paying(PayoffKind.Passport), "takes no strike"),
            (Put(0, 1).Paying(PayoffKind.Lookback).With(terms => terms with { Extreme = 90 }), "highest price cannot be 90"),
            (Call(100, 1).Paying(PayoffKind.Asian).With(terms => terms with { Average = 90 }), "give 'elapsed'"),
            (Call(0, 1).Paying(PayoffKind.Asian), "must be a positive number"),
        ];

        Assert.All(cases, own => Assert.Contains(own.Message, Assert.Throws<InputException>(() => Formulas.Value(own.Terms)).Message));
    }

    [Theory]
    [InlineData(0.02, 0.1, 5, PayoffKind.UpAndOut, 160)]
    [InlineData(0.02, 0.1, 10, PayoffKind.DownAndOut, 90)]
    [InlineData(1.5, 0.05, 20, PayoffKind.DownAndOut, 90)]
    [InlineData(1.5, -0.03, 10, PayoffKind.DownAndOut, 50)]
    public void WhereDriftOrVarianceIsLarge_TheEquationStillGivesTheReflectionFormula(
        double sigma, double rate, double maturity, PayoffKind payoff, double barrier)
    {
        var terms = Call(100, maturity).Paying(payoff, barrier);

        var solved = new Desk("cev", $"sigma0={sigma} alpha=1 greeks=false", 100, rate, 0).Price(terms);

        Near.Relative(new Desk("black-scholes", $"sigma={sigma}", 100, rate, 0).Price(terms), solved, 1e-3);
    }

    [Fact]
    public void ABarrierWithAlmostNoVolatility_IsRefused()
    {
        var desk = new Desk("black-scholes", "sigma=0.0005", 100, 0.1, 0);
        var request = desk.Request() with { Contracts = [Call(100, 5).Paying(PayoffKind.UpAndOut, 160).Every(1)] };

        Assert.Contains("beside the drift", new LocalRunner().Run(request).Failures.Single().Reason);
    }

    [Fact]
    public void ABarrierNearZero_IsPassedOnTheWayToDefault()
    {
        var desk = new Desk("smile-surface", "defaultLevel=-2 theta1=0.25 greeks=false", 100, 0.05, 0);
        double KnockOut(double level) => desk.Price(Put(100, 3).Paying(PayoffKind.DownAndOut, level));

        Near.Relative(KnockOut(0.01), KnockOut(1e-200), 0.02);
    }

    [Fact]
    public void AWorthlessBermudan_HasNoImpliedVolatility()
    {
        var value = new Desk("black-scholes", "sigma=0.1", 100, 0.05, 0).Value(Put(40, 2).Bermudan(0.25));

        Near.Absolute(0, value.Price, 1e-10);
        Assert.Null(value.ImpliedVolatility);
    }

    [Theory]
    [InlineData(20.7, 21.4)]
    [InlineData(20.1, 20.8)]
    [InlineData(20.5, 21)]
    public void AForwardStartBetweenPartsOfSteps_HasTheVarianceOfItsLife(double start, double maturity)
    {
        var terms = Call(1, maturity / 252).StartingAt(start / 252);

        var simulated = Daily.Value(terms);

        Near.Absolute(Formulas.Price(terms), simulated.Price, 3.5 * simulated.StandardError.Value);
    }
}
