using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.LocalVolatility;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Pricing.NoArbitrage;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Tests.Models.LocalVolatility;

public sealed class LocalVolatilityTests
{
    private static readonly ForwardCurve Market = ForwardCurve.Flat(100, 0.05, 0.02);

    private static readonly VolatilitySurface Skewed = new(
        new([60, 85, 100, 115, 150]),
        new([0, 0.5, 2]),
        [0.36, 0.25, 0.2, 0.17, 0.19, 0.33, 0.24, 0.2, 0.175, 0.18, 0.29, 0.23, 0.21, 0.19, 0.18]);

    [Theory]
    [InlineData(70, 0.2, 0.3045111017064846)]
    [InlineData(92, 1, 0.21765616129440016)]
    [InlineData(130, 1.7, 0.1777395623041025)]
    [InlineData(40, 0.3, 0.34120000000000006)]
    [InlineData(200, 3, 0.17999999999999997)]
    public void TheSpline_HasItsReferenceValues_AndIsHeldAtItsEdges(double level, double time, double expected) =>
        Near.Absolute(expected, Skewed.At(level, time), 1e-10);

    [Fact]
    public void PricesUnderAGivenSpline_MatchTheReference()
    {
        var calls = Value(Skewed, Market, Calls([0.25, 1, 2], [80, 100, 120]));
        var put = Value(Skewed, Market, [new(100, 1, OptionType.Put, ExerciseStyle.American)])[0];

        Near.Each([20.5803, 4.34014, 0.09979, 23.18557, 9.28114, 2.27468, 26.30637, 13.74483, 5.86126], Prices(calls), 0.003);
        Near.Absolute(0.54276, calls[4].Delta, 0.0005);
        Near.Absolute(0.019988, calls[4].Gamma, 0.0002);
        Near.Absolute(6.678343, put.Price, 0.005);
        Near.Absolute(8.04449, DownAndOutCall(Skewed, Market, 88), 0.005);
    }

    [Theory]
    [InlineData(0.02, 0.002)]
    [InlineData(0.2, 0.5)]
    [InlineData(1.5, 3)]
    public void AFlatSurface_GivesBlackScholesWithItsGreeks(double volatility, double maturity)
    {
        var deviation = volatility * Math.Sqrt(maturity);
        var flat = Skewed with { Values = [.. Skewed.Values.Select(_ => volatility)] };
        List<Contract> contracts =
        [
            .. from type in Enum.GetValues<OptionType>()
               from distance in new[] { -9, -1.3, 0, 0.7, 9 }
               select new Contract(100 * Math.Exp(distance * Math.Min(deviation, 0.5)), maturity, type),
        ];

        foreach (var (contract, value) in contracts.Zip(Value(flat, Market, contracts)))
        {
            var exact = Black.Value(contract, Market, volatility);
            Near.Absolute(exact.Price.Value, value.Price, 0.01 * deviation, $"{contract}");
            Near.Absolute(exact.Delta.Value, value.Delta, 5e-4, "delta");
            Near.Absolute(exact.Gamma.Value, value.Gamma, 1e-4 / deviation, "gamma");
            Near.Absolute(exact.Vega.Value, value.Vega, 0.1 * Math.Sqrt(maturity), "vega");
            Near.Absolute(exact.Theta.Value, value.Theta, 0.5 * volatility / Math.Sqrt(maturity), "theta");
            Near.Absolute(exact.Rho.Value, value.Rho, 0.002 * contract.Strike * maturity, "rho");
        }
    }

    [Fact]
    public void AnAmericanOption_IsWorthAtLeastItsEuropeanAndItsExerciseValue()
    {
        List<Contract> european =
        [
            .. Calls([0.02, 2], [1, 60, 99, 101, 130, 500]).SelectMany(call => new[] { call, call with { Type = OptionType.Put } }),
        ];

        var american = Value(Skewed, Market, [.. european.Select(contract => contract with { Exercise = ExerciseStyle.American })]);

        Assert.All(european.Zip(Value(Skewed, Market, european), american), row =>
            Assert.True(row.Third.Price >= Math.Max(row.Second.Price.Value, row.First.Payoff(100)) - 1e-12, $"{row}"));
    }

    [Fact]
    public void TheJacobian_MatchesFiniteDifferences()
    {
        var equation = new ForwardEquation(new(30, 0.1, 2), DiffusionGrid.Steps([0.25, 1], 20), Market, Calls([0.25, 1], [85, 100, 112]));

        foreach (var (knot, exact) in equation.Jacobian(Skewed).Index())
        {
            double[] At(double change) =>
                equation.Prices(Skewed with { Values = [.. Skewed.Values.Select((value, index) => value + (index == knot ? change : 0))] });
            Near.Each(At(1e-5).Zip(At(-1e-5), (up, down) => (up - down) / 2e-5), exact, 1e-6, $"knot {knot}");
        }
    }

    // The paper's test: quotes from dS = (r - q) S dt + 15 dW, whose local volatility is 15 / s.
    [Theory]
    [InlineData(0, 20, 11)]
    [InlineData(40, 40, 4)]
    public void AnAbsoluteDiffusion_IsRecovered_AndPricesUnquotedOptions(double firstKnot, double knotGap, int knots)
    {
        double[] quoted =
        [
            11.97518177, 10.34253392, 8.80783435, 7.38672835, 6.09285192, 4.93660122, 3.92412719, 3.05671549,
            2.33065453, 1.73761417, 1.26547121, 13.98312876, 12.48900096, 11.07144591, 9.73737305, 8.49276322,
            7.34239081, 6.28959217, 5.33609893, 4.48194992, 3.72548918, 3.06345021,
        ];
        double[] unquoted =
        [
            16.05815954, 11.53846379, 7.5369243, 4.35360595, 2.1641711, 0.90345024,
            16.37907591, 11.97518177, 8.08216773, 4.93660122, 2.67643631, 1.26547121,
            16.70596514, 12.4009417, 8.59272716, 5.47475471, 3.16061239, 1.63113491,
            17.03411808, 12.81442467, 9.07504599, 5.97853649, 3.62151981, 1.99558093,
        ];
        var quotes = Quotes(Market, Calls([0.5, 1], [90, 92, 94, 96, 98, 100, 102, 104, 106, 108, 110]).Zip(quoted));
        var levels = new CardinalSplines([.. Enumerable.Range(0, knots).Select(knot => firstKnot + (knot * knotGap))]);

        var surface = Fitted(quotes, levels, new([0, 1]), smoothing: 0.001);

        Assert.All([0.25, 0.5, 1], time => Assert.All([90.0, 95, 100, 105, 110], s => Near.Absolute(15 / s, surface.At(s, time), 0.003)));
        var prices = Prices(Value(surface, Market, Calls([0.4, 0.5, 0.6, 0.7], [85, 90, 95, 100, 105, 110])));
        Assert.All(unquoted.Zip(prices), pair => Near.Relative(pair.First, pair.Second, 0.0078));
    }

    [Fact]
    public void TheOctober1995Table_IsFittedToItsRounding()
    {
        var market = ForwardCurve.Flat(590, 0.06, 0.0262);
        var quotes = Quotes(
            market,
            from quote in Pricing.FittedDesk.October1995()
            where quote.Maturity <= 2
            select (new Contract(quote.Strike, quote.Maturity, OptionType.Call), quote.Price.Value));

        var surface = Fitted(
            quotes,
            new([501.5, 531.0, 560.5, 590.0, 619.5, 649.0, 678.5, 708.0, 767.0, 826.0]),
            new([0.0, 0.33, 0.66, 0.99, 1.32, 1.65, 1.98]),
            0.01);

        var errors = Prices(Value(surface, market, quotes.Contracts)).Zip(quotes.Quotes, (price, quote) => Math.Abs(price - quote.Price));
        Assert.Equal(70, quotes.Quotes.Count);
        Near.Absolute(0.1319, quotes.Quotes.Average(quote => quote.Volatility), 5e-5);
        Near.Each(
            [12.860069, 23.280327, 32.607508, 39.858497, 41.568619, 53.97115, 64.898641],
            quotes.Quotes.Where(quote => quote.Contract.Strike == 590).Select(quote => quote.Price),
            1e-5);
        Assert.InRange(errors.Average(), 0, 0.06);
        Assert.Empty(ArbitrageScreen.Run(quotes.Quotes));
        Near.Absolute(0.501, Value(surface, market, Calls([1], [590]))[0].Delta, 0.03);
        Near.Absolute(37.56, DownAndOutCall(surface, market, 531), 0.25);
        Assert.All([1e-6, 1e9], level => Assert.InRange(surface.At(level, 50), 0.03, 1));
    }

    [Fact]
    public void TheAbsoluteDiffusionsOwnCalls_MatchTheReference() =>
        Near.Each(
            [27.6627970827, 15.496686995, 7.40961036688, 42.4877430767, 31.6049852911, 22.6221354518],
            new Pricing.Desk("cev", "sigma0=0.75 alpha=0", 100, 0.05)
                .Run(Calls([0.25, 1], [80, 100, 120]))
                .Prices.Select(call => call.Price.Value),
            1e-8);

    private static double DownAndOutCall(VolatilitySurface surface, ForwardCurve market, double barrier) =>
        new BackwardEngine(new SplineDiffusion(surface, surface.At(market.Spot, 0))).Solve(
            [new(market.Spot, 1, OptionType.Call) { Exotic = new(PayoffKind.DownAndOut) { Barrier = barrier } }],
            market,
            default)[0](market.Spot);

    private static List<Contract> Calls(double[] maturities, double[] strikes) =>
        [.. maturities.SelectMany(_ => strikes, (maturity, strike) => new Contract(strike, maturity, OptionType.Call))];

    private static IEnumerable<double> Prices(IEnumerable<Valuation> values) => values.Select(value => value.Price.Value);

    private static IReadOnlyList<Valuation> Value(VolatilitySurface surface, ForwardCurve market, IReadOnlyList<Contract> contracts) =>
        new SliceBatch(new LocalVolatilityPricer(surface, market), new(contracts, market, null, SettingValues.Defaults)).Plan().Run();

    private static QuoteSet Quotes(ForwardCurve market, IEnumerable<(Contract Contract, double Price)> prices) => new(
        null,
        market,
        [
            .. prices.Select(quote => new MarketQuote(quote.Contract, market.At(quote.Contract.Maturity), quote.Price)
            {
                Volatility = ImpliedVolatility.Of(quote.Contract, market, quote.Price),
            }),
        ],
        null,
        [],
        []);

    private static VolatilitySurface Fitted(QuoteSet quotes, CardinalSplines levels, CardinalSplines times, double smoothing)
    {
        var start = new VolatilitySurface(levels, times, [.. Enumerable.Repeat(0.15, levels.Knots.Length * times.Knots.Length)]);
        return start with { Values = new SurfaceFit(quotes, SurfaceLoss.Volatility, smoothing).Run(start, 0.03, 1, default).Point };
    }
}
