using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models.MarkovChain;
using CalGrid.Numerics.Pricing.NoArbitrage;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tests.Pricing;
using static CalGrid.Numerics.Tests.Pricing.Terms;

namespace CalGrid.Numerics.Tests.Models.MarkovChain;

public sealed class MarkovChainTests
{
    private const string SevenNodes = "prior=trinomial match=exact";
    private const string Lognormal = "nodes=121 half-width=0.6 prior-volatility=0.14";

    private static readonly double[] Expiries = [.. UsdDem.Calls.Select(call => call.Maturity).Distinct()];

    [Fact]
    public void TheDummyNodes_AreThoseOfTable2()
    {
        var (lowest, highest) = ChainNodes.Dummies([1.4371, 1.4479, 1.4872, 1.531, 1.5421], 5);

        Near.Each([1.3831, 1.5976], [lowest, highest], 1e-9);
    }

    [Theory]
    [InlineData(
        "prior=trinomial match=exact", 0.4860457631, 0.02837032437, 0.08508524924, 0.006923167026)]
    [InlineData(
        "match=exact nodes=121 half-width=0.6 prior-volatility=0.14", 0.0966659952, 0.03140980454, 0.0835777022, 0.005649097085)]
    [InlineData(
        "ridge=1e-5 nodes=121 half-width=0.6 prior-volatility=0.14", 0.03863969793, 0.03142270332, 0.08374073387, 0.006077944369)]
    public void EntropyAndExotics_MatchTheReference(string settings, double entropy, double toSecond, double toLast, double knockOut)
    {
        var desk = Fitted(settings);
        double Straddle(double maturity) =>
            desk.Values(Call(1, maturity).StartingAt(Expiries[0]), Put(1, maturity).StartingAt(Expiries[0])).Sum(leg => leg.Price.Value);
        var put = Put(1, Expiries[^1]).Paying(PayoffKind.DownAndOut, 0.93).With(terms => terms with { Dates = [.. Expiries] });

        Near.Each(
            [entropy, toSecond, toLast, knockOut],
            [Report(desk).RelativeEntropy, Straddle(Expiries[1]), Straddle(Expiries[^1]), desk.Price(put)],
            1e-6);
    }

    [Fact]
    public void OnSevenNodes_MarginalsTransitionsAndBounds_MatchTheReference()
    {
        double[] marginals =
        [
            0.127297832, 0.086413857, 0.163008401, 0.300230318, 0.115113895, 0.081366142, 0.126569555, 0.150305055, 0.056364396,
            0.175873692, 0.294300988, 0.114459277, 0.084141166, 0.124555426, 0.144913988, 0.099787264, 0.144466408, 0.291186173,
            0.116430828, 0.080736905, 0.122478434, 0.149942591, 0.103056518, 0.127630112, 0.284463316, 0.125254288, 0.092994675,
            0.116658499, 0.153396972, 0.105637492, 0.14775142, 0.276245754, 0.124912697, 0.076488256, 0.115567409,
        ];
        double[] transitions =
        [
            0.749495121, 0.116555469, 0.025648954, 0.051043406, 0.017750127, 0.015758604, 0.023748319, 0.279881229, 0.135597229,
            0.363314893, 0.076729675, 0.035764694, 0.034185494, 0.074526786, 0.077262078, 0.149197071, 0.378589137, 0.382328388,
            0.005608057, 0.004222688, 0.002792581, 0.020329349, 0.006933214, 0.23452234, 0.526902837, 0.177671002, 0.012942419,
            0.020698838, 0.005545169, 0.003286951, 0.010068755, 0.407612654, 0.264186572, 0.248882781, 0.060417119, 0.091150454,
            0.021504024, 0.054787162, 0.083951177, 0.270898321, 0.2420104, 0.235698462, 0.03126813, 0.010110231, 0.027434674, 0.054556222,
            0.018956222, 0.207519652, 0.650154868,
        ];
        var desk = Fitted(SevenNodes);
        var dates = desk
            .Fit.State.To<ChainDesign>()
            .Dates.Select(date => new QuotedDate(date.Nodes, UsdDem.Calls.FindAll(call => call.Maturity == date.Maturity)))
            .ToList();

        var (lower, upper) = TwoDateBounds.Of(dates[0], dates[1], (x, y) => Math.Abs(y - x), default).Value;

        Near.Each(marginals, Report(desk).Marginals.SelectMany(row => row), 1e-6, "marginal");
        Near.Each(transitions, Report(desk).Transitions[1].SelectMany(row => row), 1e-6, "transition");
        Near.Each([0.0196822015921, 0.0374503409054], [lower, upper], 1e-6, "bound");
    }

    [Fact]
    public void ASoftFit_HasTheReferencePrices()
    {
        double[] prices =
        [
            0.0378844, 0.032295371, 0.015931853, 0.006129465, 0.004698361, 0.051654953, 0.044717146, 0.021729844, 0.008378805,
            0.006382533, 0.06103692, 0.05286194, 0.025865198, 0.010000873, 0.007618257, 0.084680036, 0.073375987, 0.034977206,
            0.013122574, 0.009834806, 0.098544295, 0.085585005, 0.042008231, 0.016112705, 0.012183156,
        ];

        Near.Each(prices, Fitted($"ridge=1e-5 {Lognormal}").Report.Quotes.Model, 1e-6);
    }

    [Fact]
    public void AnExactFit_RepricesItsQuotes_WithRowsThatKeepTheirMean_AndPricesInsideTheBounds()
    {
        var desk = Fitted("match=exact nodes=61 transitions=true");
        var design = desk.Fit.State.To<ChainDesign>();

        var prices = desk
            .Runner.Run(
                desk.Request(Put(0.97, 0.35), Call(1.02, Expiries[0]), Put(1, Expiries[1]).StartingAt(Expiries[0])) with
                {
                    Bounds = true,
                })
            .Prices;

        Assert.InRange(desk.Fit.Rmse.Value, 0, 1e-11);
        Assert.All(Report(desk).Transitions.Index(), step => Assert.All(design.NodesBefore(step.Index).Zip(step.Item), row =>
        {
            Near.Absolute(1, row.Second.Sum(), 1e-12);
            Near.Absolute(row.First, row.Second.Zip(design.Dates[step.Index].Nodes, (chance, node) => chance * node).Sum(), 1e-12);
        }));
        Assert.All(prices, price => Assert.InRange(price.Price.Value, price.Details.LowerBound.Value, price.Details.UpperBound.Value));
    }

    [Fact]
    public void NodesThatCannotMeetTheQuotes_AreRefusedWithTheMisses() =>
        Assert.Contains("A soft fit misses the", Assert.Single(Fitted($"{SevenNodes} dummy-gap=3").Result.Failures).Reason);

    [Fact]
    public void CallsRiseWithMaturity_BetweenAndBeyondTheDates()
    {
        var prices = Fitted("nodes=61")
            .Values([.. Enumerable.Range(1, 30).Select(step => Call(1.03, step / 30.0))])
            .Select(price => price.Price)
            .ToList();

        Assert.Equal(prices.Order(), prices);
    }

    private static FittedDesk Fitted(string settings) => new(
        "markov-chain",
        UsdDem.Calls.Select(call => FittedDesk.Priced(new(call.Strike, call.Maturity, OptionType.Call), call.Mid, new(1, 0, 0))),
        settings);

    private static ChainReport Report(FittedDesk desk) => desk.Report.Estimation.To<ChainReport>();

    [Fact]
    public void OnATermStructure_VegaAndRhoAreThoseOfTheContractsOwnVolatility()
    {
        var desk = new FittedDesk("markov-chain", FittedDesk.Surface((_, maturity) => 0.15 + (0.15 * maturity)));
        var flat = new Desk("black-scholes", "sigma=0.18", 100, 0.05, 0.02);

        Assert.All([Call(100, 0.2), Call(103, 0.2).Paying(PayoffKind.Digital)], terms =>
        {
            var (exact, chained) = (flat.Value(terms), desk.Values(terms)[0]);
            Near.Relative(exact.Vega.Value, chained.Vega, terms.Exotic is null ? 0.01 : 0.1, "vega");
            Near.Relative(exact.Rho.Value, chained.Rho, terms.Exotic is null ? 0.01 : 0.1, "rho");
        });
        Assert.Contains("extrapolated", desk.Values(Put(100, 2).Bermudan(1))[0].Warnings[0]);
    }
}
