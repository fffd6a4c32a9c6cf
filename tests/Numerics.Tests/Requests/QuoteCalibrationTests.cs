using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tests.Pricing;

namespace CalGrid.Numerics.Tests.Requests;

public sealed class QuoteCalibrationTests
{
    private static readonly Desk Etri = new("etri", "sigma1=0.023 intensity=30.3633 theta=-2.5938", 100, 0.034, 0.027);
    private static readonly Desk BlackScholes = new("black-scholes", "sigma=0.25", 100, 0.05, 0.02);

    private readonly LocalRunner _runner = new();

    [Theory]
    [InlineData("black-scholes", "sigma=0.25", ExerciseStyle.European)]
    [InlineData("black-scholes", "sigma=0.25", ExerciseStyle.American)]
    [InlineData("cev", "sigma0=0.2 alpha=-1.5", ExerciseStyle.European)]
    [InlineData("cev", "sigma0=0.2 alpha=0.5", ExerciseStyle.American)]
    [InlineData("tri", "sigma1=0.023 intensity=30.3633", ExerciseStyle.European)]
    [InlineData("tri", "sigma1=0.01 intensity=250", ExerciseStyle.European)]
    [InlineData("tri", "sigma1=0.08 intensity=9", ExerciseStyle.American)]
    [InlineData("etri", "sigma1=0.023 intensity=30.3633 theta=-2.5938", ExerciseStyle.European)]
    [InlineData("etri", "sigma1=0.017 intensity=140 theta=1.5", ExerciseStyle.European)]
    [InlineData("etri", "sigma1=0.035 intensity=45 theta=-5", ExerciseStyle.American)]
    [InlineData("bin", "sigma1=0.04 intensity=20", ExerciseStyle.European)]
    [InlineData("ccl", "sigma1=0.04 intensity=20", ExerciseStyle.European)]
    public void ExactPrices_GiveTheirParametersBack(string model, string arguments, ExerciseStyle exercise)
    {
        var desk = new Desk(model, arguments, 100, 0.05, 0.02);

        var fit = Calibrate(Request(desk.Quotes(exercise), model) with { Rate = 0.05, Dividend = 0.02 });

        Assert.All(desk.Request().Parameters, truth => Near.Relative(truth.Value, fit.Parameters[truth.Key].Number, 1e-5, truth.Key));
        Near.Absolute(0, fit.Rmse, 1e-6, "RMSE");
        Assert.Equal(1, fit.Diagnostics.To<QuoteReport>().Errors.InsideSpread);
    }

    [Fact]
    public void StoredFit_PricesInItsOwnMarketUnlessOneIsGiven()
    {
        var request = Request(Etri.Quotes(), "etri");
        Calibrate(request with { Parameters = new Dictionary<string, double> { ["theta"] = 0 } });
        Calibrate(request);
        var contract = new Contract(97, 73 / 365.0, OptionType.Call);
        var pricing = new PriceRequest(["etri"], [new(97, Maturity.Parse("2024-05-16"))]) { Instrument = "X" };

        var current = _runner.Run(pricing).Prices[0];
        var moved = _runner.Run(pricing with { Spot = 104, Rate = 0.01 }).Prices[0];
        var first = _runner.Run(pricing with { Versions = new Dictionary<string, int> { ["etri"] = 1 } }).Prices[0];
        var finer = _runner.Run(pricing with { Settings = new Dictionary<string, string> { ["steps"] = "400" } });

        Near.Absolute(Etri.Price(contract), current.Price, 1e-6);
        Near.Absolute((Etri with { Spot = 104, Rate = 0.01 }).Price(contract), moved.Price, 1e-6);
        Assert.Equal((2, 1), (current.Version, first.Version));
        Assert.NotEqual(current.Price.Value, first.Price.Value, 3);
        Assert.Contains("fitted with 200 steps", Assert.Single(finer.Warnings));
    }

    [Fact]
    public void QuoteUnderItsBound_IsNamedAndTheRestAreFitted()
    {
        var quotes = BlackScholes.Quotes();
        quotes[0] = quotes[0] with { Bid = 5, Ask = 5.1 };

        var fit = Calibrate(Request(quotes, "black-scholes"));

        Assert.Contains("the 87.5 call at 0.08219 years is 5.05, under its lower bound", Assert.Single(fit.Warnings));
        Near.Absolute(0.25, fit.Parameters["sigma"].Number, 1e-8);
    }

    [Fact]
    public void EachDate_GetsItsOwnFitOrItsOwnFailure()
    {
        Quote[] noBids = [.. BlackScholes.Quotes(daysPassed: 1).Select(quote => quote with { Bid = 0 })];
        var later = (BlackScholes with { Arguments = "sigma=0.4" }).Quotes(daysPassed: 2);

        var result = _runner.Run(Request([.. later, .. noBids, .. BlackScholes.Quotes()], "black-scholes") with { Rate = 0.05 });

        Near.Each([0.25, 0.4], result.Fits.Select(fit => fit.Parameters["sigma"].Number), 1e-8);
        Assert.StartsWith("2024-03-05: No quote passes the filters. Removed: 66 by no-bid", Assert.Single(result.Failures).Reason);
    }

    [Fact]
    public void Smiles_ShowTheMarketBesideTheModel()
    {
        var fit = Calibrate(Request(BlackScholes.Quotes(), "black-scholes"));

        var smiles = QuoteCharts.Plot(fit).First().Traces;

        Assert.Equal(["30 days", "91 days", "182 days", "", "", ""], smiles.Select(trace => trace.Name));
        Assert.All(smiles.SelectMany(trace => trace.Y), volatility => Near.Absolute(0.25, volatility, 1e-7));
    }

    [Fact]
    public void LossInVolatility_FitsVolatilitiesBetter()
    {
        var request = Request(Etri.Quotes(), "black-scholes");

        var inPrices = Calibrate(request).Diagnostics.To<QuoteReport>().Errors;
        var inVolatilities = Calibrate(request with { Settings = new Dictionary<string, string> { ["loss"] = "volatility" } })
            .Diagnostics.To<QuoteReport>().Errors;

        Assert.True(inVolatilities.VolatilityRmse < inPrices.VolatilityRmse && inPrices.Rmse < inVolatilities.Rmse);
    }

    [Fact]
    public void StandardError_IsThatOfTheRegressionOnVega()
    {
        var fit = Calibrate(Request(Etri.Quotes(), "black-scholes"));
        var quotes = fit.Diagnostics.To<QuoteReport>().Quotes;
        var fitted = Etri with { Model = "black-scholes", Arguments = $"sigma={fit.Parameters["sigma"].Number}" };
        var vegas = fitted.Run(quotes.Rows().Select(row => new Contract(quotes.Strike[row], quotes.Maturity[row], quotes.Type[row])))
            .Prices;

        var variance = quotes.Error.Sum(error => error * error) / (fit.Observations - 1);

        Near.Relative(Math.Sqrt(variance / vegas.Sum(price => price.Vega * price.Vega).Value), fit.StandardErrors["sigma"].Number, 1e-4);
    }

    [Fact]
    public void EstimateOnABound_IsFlagged_AndAnImpossiblePinIsRefused()
    {
        var request = Request((BlackScholes with { Model = "ccl", Arguments = "sigma1=0.0001 intensity=1e7" }).Quotes(), "ccl");

        var pinned = _runner.Run(request with { Models = ["tri"], Parameters = new Dictionary<string, double> { ["intensity"] = 1000 } });

        Assert.Contains(Calibrate(request).Warnings, warning => warning.Contains("intensity rests on its bound"));
        Assert.Contains("--set steps=499", Assert.Single(pinned.Failures).Reason);
    }

    private CalibrateRequest Request(IEnumerable<Quote> quotes, string model) =>
        new([new("X", _runner.AddDataset(new QuoteChain([.. quotes])))], [model]);

    private Fit Calibrate(CalibrateRequest request) => Assert.Single(_runner.Run(request).Fits);
}
