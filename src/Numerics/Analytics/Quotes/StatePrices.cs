using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics;

/// <summary>The state-price density of any pricing model: a tree's own nodes, or else butterflies (Breeden and Litzenberger).</summary>
internal static class StatePrices
{
    // Strikes lie 0.015 deviations apart at the money, which moves the kurtosis by under 0.001, and further apart in the tails.
    private const int StrikesEachSide = 400;
    private const int Strikes = (2 * StrikesEachSide) + 1;
    private const double CoreDeviations = 2;
    private const double TailDeviations = 24;
    private const double WidestLogMoneyness = 30;
    private const double LeastProbabilityListed = 1e-12;
    private const double MostProbabilityCut = 1e-7;

    public static TimeSpan EstimateCost(IPricingModel model, PricingInput input, double maturity) => model.EstimateCost(input with
    {
        Contracts = [.. Enumerable.Repeat(new Contract(input.Market.Spot, maturity, OptionType.Call), Strikes)],
        WithGreeks = false,
    });

    /// <exception cref="InputException">The model cannot price this maturity.</exception>
    public static Computation<StatePriceDensity> Of(Model model, PricingInput input, double maturity)
    {
        if (model is IStatePriceModel tree)
        {
            return Computation.Shard(cancellation =>
            {
                var nodes = tree.StatePrices(input, maturity, cancellation);
                return Describe(model, input, maturity, nodes.Prices, nodes.Probabilities);
            });
        }

        var forward = input.Market.Forward(maturity);
        var atTheMoney = new Contract(forward, maturity, OptionType.Call);
        return Undiscounted(model, input, [atTheMoney]).Then(prices =>
        {
            var deviation = prices[0] / forward / StandardNormal.Density(0);
            return deviation < 1e-9
                ? Computation.Done(Describe(model, input, maturity, [forward], [1]))
                : FromButterflies(model, input, atTheMoney, deviation);
        });
    }

    private static Computation<StatePriceDensity> FromButterflies(Model model, PricingInput input, Contract atTheMoney, double deviation)
    {
        var stretch = Math.Asinh(Math.Min(TailDeviations, WidestLogMoneyness / deviation) / CoreDeviations) / StrikesEachSide;
        double[] strikes =
        [
            .. Enumerable.Range(-StrikesEachSide, Strikes)
                .Select(index => atTheMoney.Strike * Math.Exp(CoreDeviations * deviation * Math.Sinh(index * stretch))),
        ];

        // Puts below the forward and calls above it: small prices, whose differences keep their digits.
        var puts = strikes[..(StrikesEachSide + 1)].Select(strike => atTheMoney with { Strike = strike, Type = OptionType.Put });
        var calls = strikes[StrikesEachSide..].Select(strike => atTheMoney with { Strike = strike });
        return Undiscounted(model, input, [.. puts, .. calls]).Select(prices =>
        {
            // The slope of the put after a strike is the probability up to it; a call's slope is that less 1.
            double Slope(int node, int first) => (prices[first + node + 1] - prices[first + node]) / (strikes[node + 1] - strikes[node]);
            double Cumulative(int node) =>
                node < 0 ? 0 : node < StrikesEachSide ? Slope(node, 0) : node < Strikes - 1 ? 1 + Slope(node, 1) : 1;
            double[] probabilities = [.. strikes.Select((_, node) => Math.Max(Cumulative(node) - Cumulative(node - 1), 0))];
            var beyond = probabilities[0] + probabilities[^1];
            var warning = $"At {atTheMoney.Maturity:G4} years a weight of {beyond:G2} lies outside {strikes[0]:G4} to {strikes[^1]:G4}. "
                + "It is counted at those ends, so the density's moments depend on them.";
            var density = Describe(model, input, atTheMoney.Maturity, strikes, probabilities);
            return beyond > MostProbabilityCut ? density with { Warnings = [warning] } : density;
        });
    }

    private static Computation<double[]> Undiscounted(Model model, PricingInput input, List<Contract> contracts) =>
        ((IPricingModel)model).Price(input with { Contracts = contracts, WithGreeks = false }).Select(double[] (valuations) =>
        [
            .. valuations.Select(valuation => valuation.Finite())
                .Select(valuation => valuation.Price ?? throw new InputException(valuation.Warning!))
                .Select(price => price / input.Market.Discount(contracts[0].Maturity)),
        ]);

    private static StatePriceDensity Describe(Model model, PricingInput input, double maturity, double[] prices, double[] probabilities)
    {
        double Expect(Func<double, double> function) =>
            prices.Zip(probabilities, (price, probability) => probability * function(Math.Log(price / input.Market.Spot))).Sum();
        var mean = Expect(logReturn => logReturn);
        var deviation = Math.Sqrt(Expect(logReturn => Math.Pow(logReturn - mean, 2)));
        double? Moment(int order) => deviation > 0 ? Expect(logReturn => Math.Pow((logReturn - mean) / deviation, order)) : null;

        // Where every other level is empty, as when a trade arrives in every step, a node's cell reaches halfway to the next one used.
        int[] used = [.. Enumerable.Range(0, prices.Length).Where(node => probabilities[node] > LeastProbabilityListed)];
        StatePrice Node(int node, int place)
        {
            var (below, above) = (Math.Max(place - 1, 0), Math.Min(place + 1, used.Length - 1));
            var width = (prices[used[above]] - prices[used[below]]) / (above - below);
            return new StatePrice(prices[node], probabilities[node], used.Length > 1 ? probabilities[node] / width : null);
        }

        return new StatePriceDensity(model.Id, maturity, mean, deviation, Moment(3), Moment(4), [.. used.Select(Node)]);
    }
}
