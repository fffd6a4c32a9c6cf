using System.Numerics.Tensors;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>How the search for a portfolio ended.</summary>
public enum PortfolioStatus
{
    /// <summary>No portfolio is better.</summary>
    Optimal,

    /// <summary>A limit was reached. The portfolio is the best that was found, if any was.</summary>
    Stopped,

    /// <summary>No portfolio obeys the rules.</summary>
    Infeasible,
}

/// <summary>An asset that is held.</summary>
/// <param name="Value">What the units cost.</param>
/// <param name="Weight">That as a share of the budget.</param>
public sealed record Holding(string Instrument, double Units, double Price, double Value, double Weight);

/// <summary>The portfolio of one risk weight. Amounts are money at the horizon of the scenarios.</summary>
public sealed record TrackingPortfolio(double RiskWeight, PortfolioStatus Status)
{
    /// <summary>Why there is no portfolio, with the rules that clash.</summary>
    public string? Reason { get; init; }

    /// <summary>The assets held, largest first.</summary>
    public IReadOnlyList<Holding> Holdings { get; init; } = [];

    /// <summary>The budget that is not spent.</summary>
    public double? Cash { get; init; }

    /// <summary>The expected value less the risk weight times the expected absolute deviation.</summary>
    public double? Objective { get; init; }

    /// <summary>The portfolio's mean value over the scenarios.</summary>
    public double? ExpectedValue { get; init; }

    /// <summary>The benchmark's.</summary>
    public double? ExpectedBenchmark { get; init; }

    /// <summary>The mean distance between the two.</summary>
    public double? ExpectedAbsoluteDeviation { get; init; }

    /// <summary>The best objective without the rules on trades, lots and names; null if a limit came first.</summary>
    public double? Relaxation { get; init; }

    /// <summary>No portfolio has a higher objective.</summary>
    public double? Bound { get; init; }

    /// <summary>The bound less the objective.</summary>
    public double? Gap { get; init; }

    /// <summary>The nodes searched.</summary>
    public long Nodes { get; init; }

    /// <summary>The cuts made.</summary>
    public long Cuts { get; init; }

    /// <summary>How the weights fared on the training history; null without one.</summary>
    public TrackingRecord? Training { get; init; }

    /// <summary>How they fared out of sample; null without a test window.</summary>
    public TrackingRecord? Test { get; init; }

    internal static TrackingPortfolio Infeasible(double riskWeight, string reason) =>
        new(riskWeight, PortfolioStatus.Infeasible) { Reason = $"The rules contradict each other: {reason}" };

    internal static TrackingPortfolio Of(TrackingProblem problem, IReadOnlyList<string> assets, Progress progress)
    {
        var (rules, hasEnded) = (problem.Rules, progress.Open.Length == 0);
        var portfolio = (progress.Best, hasEnded) switch
        {
            ({ } best, _) =>
                Holding(problem, assets, best.Weights) with { Status = hasEnded ? PortfolioStatus.Optimal : PortfolioStatus.Stopped },

            // The plain contradictions have been looked for, and holding nothing obeys every other rule.
            (null, true) =>
                Infeasible(problem.RiskWeight, $"min-investment {Text.Of(rules.MinInvestment)} cannot be reached with {Others(rules)}."),
            _ => new(problem.RiskWeight, PortfolioStatus.Stopped)
            {
                Reason = "The search reached its limit before it found a portfolio that obeys the rules. Give it a longer --time-limit.",
            },
        };
        var bound = hasEnded ? portfolio.Objective : problem.Objective(progress.Bound);
        return portfolio with
        {
            Relaxation = progress.Relaxation is { } cost ? Math.Max(problem.Objective(cost), bound ?? double.MinValue) : null,
            Bound = bound,
            Gap = bound - portfolio.Objective,
            Nodes = progress.Used.Nodes,
            Cuts = progress.Used.Cuts,
        };
    }

    private static string Others(TrackingRules rules) => string.Join(" and ", new[]
    {
        $"the budget of {Text.Of(rules.Budget)}",
        rules.Sizes(),
        rules.MaxWeight < 1 ? $"max-weight {Text.Of(rules.MaxWeight)}" : "",
        rules.MinNames > 0 ? $"min-names {rules.MinNames}" : "",
        rules.MaxNames is { } most ? $"max-names {most}" : "",
    }.Where(rule => rule.Length > 0));

    // Every figure is computed afresh from the units that are reported.
    private static TrackingPortfolio Holding(TrackingProblem problem, IReadOnlyList<string> assets, double[] weights)
    {
        var (rules, scenarios) = (problem.Rules, problem.Scenarios);
        double Whole(double units) =>
            rules.Lot > 0 ? rules.MinTrade + (rules.Lot * Math.Round((units - rules.MinTrade) / rules.Lot)) : units;
        var (holdings, totals) = (new List<Holding>(), new double[scenarios.Benchmark.Length]);
        foreach (var asset in Enumerable.Range(0, problem.Assets).Where(asset => weights[asset] > 0))
        {
            var (units, price) = (Math.Max(Whole(problem.Units(asset, weights[asset])), rules.MinTrade), scenarios.Prices[asset]);
            holdings.Add(new(assets[asset], units, price, units * price, units * price / rules.Budget));
            TensorPrimitives.MultiplyAdd(scenarios.Values[asset], units, totals, totals);
        }

        var cash = weights[^1] < 1e-12 ? 0 : rules.Budget - holdings.Sum(holding => holding.Value);
        TensorPrimitives.Add(totals, rules.KeepCash ? cash : 0, totals);
        var mean = TensorPrimitives.Dot<double>(totals, scenarios.Probabilities);
        var deviation =
            totals.Select((total, scenario) => scenarios.Probabilities[scenario] * Math.Abs(total - scenarios.Benchmark[scenario])).Sum();
        return new(problem.RiskWeight, PortfolioStatus.Optimal)
        {
            Holdings = [.. holdings.OrderByDescending(holding => holding.Value)],
            Cash = cash,
            Objective = mean - (problem.RiskWeight * deviation),
            ExpectedValue = mean,
            ExpectedBenchmark = problem.ExpectedBenchmark,
            ExpectedAbsoluteDeviation = deviation,
        };
    }
}
