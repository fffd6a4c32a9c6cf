using CalGrid.Numerics.Analytics.Tracking;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Sampling;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Tests.Analytics.Tracking;

public sealed class TrackingTests
{
    private const int Days = 300;

    private static readonly OptimizeRequest Usual =
        new() { Table = Bonds.Eight, Rules = new() { Budget = 100, MinTrade = 5, MaxNames = 2 } };

    [Fact]
    public void OnRandomRules_TheTwoMethodsAgree()
    {
        var random = new RandomStream(1, 0);
        double Sometimes(double value) => random.NextDouble() < 0.4 ? value : 0;
        for (var trial = 0; trial < 6; trial++)
        {
            var rules = new TrackingRules
            {
                Budget = 100,
                MinTrade = random.Next(5, 25),
                Lot = Sometimes(15),
                MinNames = (int)Sometimes(3),
                MaxNames = random.Next(3, 6),
                MaxWeight = 1 - Sometimes(0.6),
                MinInvestment = Sometimes(random.Next(90, 107)),
                KeepCash = random.NextDouble() < 0.3,
            };
            var request = Usual with { Rules = rules, RiskWeights = [random.NextUniform(0, 3)] };

            var (direct, decomposed) =
                (Solve(request with { Method = TrackingMethod.Direct }), Solve(request with { Method = TrackingMethod.Decomposition }));

            Assert.True(direct.Status == decomposed.Status, $"{rules}: {direct.Status} and {decomposed.Status}");
            Near.Absolute(direct.Objective ?? 0, decomposed.Objective ?? 0, 1e-5, $"{rules}");
            Assert.All(
                new[] { direct, decomposed }.Where(found => found.Objective is not null), found => CheckAgainstRules(request, found));
        }
    }

    [Fact]
    public void TwoNames_AreTheBestOfAllPairs()
    {
        var table = Bonds.Eight;
        double Pair(int first, int second) => Solve(Usual with
        {
            Table = new(["a", "b"], [.. table.Values.Select(row => new[] { row[first], row[second] })], table.Benchmark)
            {
                Prices = [table.Prices[first], table.Prices[second]],
            },
            Rules = new() { Budget = 100 },
        }).Objective.Value;

        var best = Enumerable.Range(1, 7).SelectMany(second => Enumerable.Range(0, second).Select(first => Pair(first, second))).Max();

        Near.Absolute(
            best, Solve(Usual with { Rules = Usual.Rules with { MinTrade = 0 }, Method = TrackingMethod.Decomposition }).Objective, 1e-6);
    }

    [Fact]
    public void ScalingAndReordering_ScaleTheObjective()
    {
        var table = Bonds.Eight;
        var changed = new ScenarioTable(
            table.Assets,
            [.. table.Values.Reverse().Select(row => row.Reverse().ToArray())],
            [.. table.Benchmark.Reverse().Select(total => 1e7 * total)])
        {
            Prices = [.. table.Prices.Reverse()],
        };

        var scaled = Solve(Usual with { Table = changed, Rules = Usual.Rules with { Budget = 1e9, MinTrade = 5e7 } });

        Near.Relative(1e7 * Solve(Usual).Objective.Value, scaled.Objective, 1e-8);
    }

    [Theory]
    [InlineData(TrackingMethod.Direct)]
    [InlineData(TrackingMethod.Decomposition)]
    public void AtALimit_TheBestSoFarComesWithAGapThatHoldsTheOptimum(TrackingMethod method)
    {
        const double Optimum = 99.89675;
        var request = Usual with { Rules = new() { Budget = 100, MinTrade = 10, Lot = 5 }, Method = method, NodeLimit = 3 };

        var portfolio = Solve(request);

        Assert.Equal(PortfolioStatus.Stopped, portfolio.Status);
        Assert.InRange(Optimum, portfolio.Objective.Value - 1e-9, portfolio.Objective.Value + portfolio.Gap.Value);
        CheckAgainstRules(request, portfolio);
    }

    [Theory]
    [InlineData(3, 2, 1, 0, 1, "min-names 3 is more than max-names 2")]
    [InlineData(9, 9, 1, 0, 1, "more than the 8 assets")]
    [InlineData(1, 8, 50, 0, 0.3, "min-trade 50 only 0 of the assets can be held within max-weight 0.3")]
    [InlineData(0, 8, 0, 120, 1, "min-investment is 120 units")]
    [InlineData(0, 2, 0, 100, 0.3, "min-investment 100 cannot be reached with the budget of 100 and max-weight 0.3 and max-names 2")]
    public void ContradictoryRules_AreNamed(int fewest, int most, double trade, double investment, double weight, string reason)
    {
        var rules = new TrackingRules
        {
            Budget = 100,
            MinNames = fewest,
            MaxNames = most,
            MinTrade = trade,
            MinInvestment = investment,
            MaxWeight = weight,
        };

        Assert.All(
            Enum.GetValues<TrackingMethod>(),
            method => Assert.Contains(reason, Solve(Usual with { Rules = rules, Method = method }).Reason));
    }

    [Fact]
    public void TheTestWindow_ShapesNoHolding_AndItsErrorCanBeRecomputed()
    {
        var runner = new LocalRunner();
        var (growths, request) = Market(runner, shockFrom: Days);
        var shocked = Market(runner, shockFrom: 200).Request;

        var portfolio = runner.Run(request).Portfolios[0];

        double Gap(int day) =>
            portfolio.Holdings.Sum(holding => holding.Weight * growths[holding.Instrument][day]) - growths.Values.Average(growth =>
                growth[day]);
        Assert.Equal((PortfolioStatus.Optimal, 3, 100), (portfolio.Status, portfolio.Holdings.Count, portfolio.Test.Observations));
        Near.Relative(Enumerable.Range(200, 100).Select(Gap).StandardDeviation() * Math.Sqrt(365), portfolio.Test.TrackingError, 1e-9);
        Assert.Equal(portfolio.Holdings, runner.Run(shocked).Portfolios[0].Holdings);
    }

    [Fact]
    public void ScenariosFromFits_KeepTheHistorysDependence()
    {
        var runner = new LocalRunner();
        var request = Market(runner, shockFrom: Days).Request;
        runner.Run(
            new CalibrateRequest(
                [.. request.Instruments.Select(input => new InstrumentData(input.Instrument, input.Dataset))], ["gaussian"])
            {
                To = Simulated.Day(199),
            });

        var replayed = runner.Run(request).Portfolios[0];
        var drawn = runner.Run(
            request with { Model = "gaussian", Instruments = [.. request.Instruments.Select(input => input with { Dataset = null })] });

        Assert.Equal(2000, drawn.Scenarios);
        Near.Relative(replayed.ExpectedAbsoluteDeviation.Value, drawn.Portfolios[0].ExpectedAbsoluteDeviation, 0.15);
    }

    internal static void CheckAgainstRules(OptimizeRequest request, TrackingPortfolio portfolio)
    {
        var (table, rules) = (request.Table, request.Rules);
        double[] units =
            [.. table.Assets.Select(asset => portfolio.Holdings.SingleOrDefault(holding => holding.Instrument == asset)?.Units ?? 0)];
        double[] costs = [.. units.Select((held, asset) => held * (table.Prices?[asset] ?? 1))];
        var objective = table.Values.Select((row, scenario) =>
        {
            var total = row.Zip(units, (value, held) => value * held).Sum() + (rules.KeepCash ? rules.Budget - costs.Sum() : 0);
            return (table.Probabilities?[scenario] ?? (1.0 / table.Values.Count)) * (
                total - (portfolio.RiskWeight * Math.Abs(total - table.Benchmark[scenario])));
        }).Sum();

        Near.Absolute(objective, portfolio.Objective, 1e-9);
        Assert.True(
            costs.Sum() <= rules.Budget + 1e-8 && costs.Max() <= (rules.MaxWeight * rules.Budget) + 1e-8
                && units.Sum() >= rules.MinInvestment - 1e-5);
        Assert.InRange(portfolio.Holdings.Count, rules.MinNames, rules.MaxNames ?? units.Length);
        Assert.All(portfolio.Holdings, holding => Assert.True(
            holding.Units >= rules.MinTrade && (rules.Lot == 0 || (holding.Units - rules.MinTrade) % rules.Lot == 0)));
        Assert.True(portfolio.Objective <= portfolio.Relaxation);
    }

    private static TrackingPortfolio Solve(OptimizeRequest request) => new LocalRunner().Run(request).Portfolios[0];

    // Six stocks with a common factor, whose returns are tripled from some day on.
    private static (Dictionary<string, double[]> Growths, OptimizeRequest Request) Market(LocalRunner runner, int shockFrom)
    {
        var common = Simulated.Normal(Days, 99);
        var growths = Enumerable.Range(1, 6).ToDictionary(
            stock => $"S{stock}",
            stock => Simulated.Normal(Days, stock)
                .Select((own, day) => Math.Exp((day < shockFrom ? 0.01 : 0.03) * (common[day] + (0.2 * stock * own))))
                .ToArray());
        HistorySource History(KeyValuePair<string, double[]> stock)
        {
            var close = 50.0;
            var series = new Series(
                [.. common.Select((_, day) => Simulated.FirstDay.AddDays(day))], [.. stock.Value.Select(growth => close *= growth)]);
            return new(stock.Key) { Dataset = runner.AddDataset(series) };
        }

        return (growths, new OptimizeRequest
        {
            Instruments = [.. growths.Select(History)],
            Rules = new() { MaxNames = 3 },
            TestFrom = Simulated.Day(200),
        });
    }
}
