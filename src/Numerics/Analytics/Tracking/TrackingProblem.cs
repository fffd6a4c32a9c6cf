using System.Numerics.Tensors;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>What the assets and the benchmark may be worth at the horizon.</summary>
/// <param name="Prices">Of one unit of each asset today.</param>
/// <param name="Values">Of one unit, by asset and then by scenario.</param>
/// <param name="Benchmark">The total to follow in each scenario.</param>
internal sealed record ScenarioSet(double[] Prices, double[][] Values, double[] Benchmark, double[] Probabilities);

/// <summary>
/// The shares of the budget that an asset may take if it is held: from the least to the most, in steps if there are lots.
/// </summary>
internal readonly record struct WeightRange(double Least, double Most, double Step)
{
    public bool IsEmpty => Least > Most || Most <= 0;

    /// <summary>The largest allowed weight that is not above the given one, or the least.</summary>
    public double Floor(double weight) =>
        Math.Clamp(Step > 0 ? Least + (Step * Math.Floor(((weight - Least) / Step) + 1e-9)) : weight, Least, Most);

    public double Nearest(double weight) => Floor(weight + (Step / 2));
}

/// <summary>
/// Wyatt's problem, maximise E[R - k |R - B|], in units that suit a solver. A portfolio is its weights w: the shares of the budget in each
/// asset and, last, unspent. They sum to 1, so R - B is linear in them: it is D w, where D is each asset's lead over the benchmark, scaled
/// to a typical size of 1. The <i>cost</i> to minimise is k E|D w| - E[D w].
/// </summary>
internal sealed class TrackingProblem
{
    /// <summary>A smaller weight is not held, and a smaller gain in cost is none.</summary>
    public const double Tolerance = 1e-7;

    private const double Rounding = 1e-10;

    private readonly double _scale;

    public TrackingProblem(ScenarioSet scenarios, TrackingRules rules, double riskWeight)
    {
        (Scenarios, Rules, RiskWeight) = (scenarios, rules, riskWeight);
        double[] Lead(Func<int, double> growth) =>
            [.. scenarios.Benchmark.Select((total, scenario) => growth(scenario) - (total / rules.Budget))];
        Leads =
        [
            .. scenarios.Values.Select((values, asset) => Lead(scenario => values[scenario] / scenarios.Prices[asset])),
            Lead(_ => rules.KeepCash ? 1 : 0),
        ];
        _scale = Math.Max(Leads[..^1].Average(leads => leads.Average(Math.Abs)), 1e-6);
        Array.ForEach(Leads, leads => TensorPrimitives.Divide(leads, _scale, leads));
        MeanLeads = Array.ConvertAll(Leads, leads => TensorPrimitives.Dot<double>(leads, scenarios.Probabilities));
        Ranges = Array.ConvertAll(scenarios.Prices, RangeOf);
    }

    public ScenarioSet Scenarios { get; }

    public TrackingRules Rules { get; }

    public double RiskWeight { get; }

    /// <summary>D, by asset and then by scenario.</summary>
    public double[][] Leads { get; }

    public double[] MeanLeads { get; }

    public WeightRange[] Ranges { get; }

    /// <summary>Also the place of the unspent budget among the weights.</summary>
    public int Assets => Ranges.Length;

    public int MostNames => Math.Min(Rules.MaxNames ?? Assets, Assets);

    public bool LimitsNames => Rules.MinNames > 0 || MostNames < Assets;

    /// <summary>Whether any rule says either-or.</summary>
    public bool IsDisjunctive => LimitsNames || Ranges.Any(range => range.Least > 0);

    /// <summary>A bound that needs no solver, since E|x| is at least |E[x]|.</summary>
    public double LeastCost => Math.Min(RiskWeight - 1, 0) * Math.Max(MeanLeads.Max(), 0);

    public double ExpectedBenchmark => TensorPrimitives.Dot<double>(Scenarios.Benchmark, Scenarios.Probabilities);

    /// <summary>The same problem with only some of the assets.</summary>
    public TrackingProblem Among(IReadOnlyList<int> assets) => new(
        Scenarios with
        {
            Prices = [.. assets.Select(asset => Scenarios.Prices[asset])],
            Values = [.. assets.Select(asset => Scenarios.Values[asset])],
        },
        Rules,
        RiskWeight);

    public double Units(int asset, double weight) => weight * Rules.Budget / Scenarios.Prices[asset];

    /// <summary>Wyatt's objective, in money, at a cost.</summary>
    public double Objective(double cost) => ExpectedBenchmark - (cost * _scale * Rules.Budget);

    public double Cost(double[] weights) => CostOfLead(LeadOf(weights), TensorPrimitives.Dot<double>(weights, MeanLeads));

    /// <summary>The cost of a portfolio, from its lead in each scenario and the mean of those. The leads are overwritten.</summary>
    public double CostOfLead(double[] leads, double mean)
    {
        TensorPrimitives.Abs<double>(leads, leads);
        return (RiskWeight * TensorPrimitives.Dot<double>(leads, Scenarios.Probabilities)) - mean;
    }

    /// <summary>D w.</summary>
    public double[] LeadOf(double[] weights)
    {
        var leads = new double[Scenarios.Benchmark.Length];
        for (var asset = 0; asset <= Assets; asset++)
        {
            if (weights[asset] != 0)
            {
                TensorPrimitives.MultiplyAdd(Leads[asset], weights[asset], leads, leads);
            }
        }

        return leads;
    }

    /// <summary>
    /// Benders' subproblem, which needs no solver: its multipliers are k p sign(D w). The cut's product with any portfolio is at most that
    /// portfolio's k E|D w|, and for the given one it is equal.
    /// </summary>
    public double[] Cut(double[] weights)
    {
        var multipliers = LeadOf(weights);
        TensorPrimitives.CopySign<double>(Scenarios.Probabilities, multipliers, multipliers);
        return Array.ConvertAll(Leads, leads => RiskWeight * TensorPrimitives.Dot<double>(leads, multipliers));
    }

    /// <summary>A solver's weights with their rounding removed; null if they then break a rule.</summary>
    public double[]? Settle(double[] solved)
    {
        double[] weights =
            [.. Ranges.Select((range, asset) => solved[asset] > Tolerance && !range.IsEmpty ? range.Nearest(solved[asset]) : 0), 0];
        double Slack(int asset) => Rules.Lot == 0 && weights[asset] > 0 ? weights[asset] - Ranges[asset].Least : 0;
        var (excess, slack) = (weights.Sum() - 1, Enumerable.Range(0, Assets).Sum(Slack));
        for (var asset = 0; excess > 0 && slack >= excess && asset < Assets; asset++)
        {
            weights[asset] -= excess * Slack(asset) / slack;
        }

        var (names, unspent) = (weights.Count(weight => weight > 0), 1 - weights.Sum());
        weights[Assets] = Math.Max(unspent, 0);
        var units = Enumerable.Range(0, Assets).Sum(asset => Units(asset, weights[asset]));
        return unspent >= -Rounding && names >= Rules.MinNames && names <= MostNames && units >= Rules.MinInvestment * (1 - Tolerance)
            ? weights
            : null;
    }

    /// <summary>The rules that plainly cannot hold together, or null.</summary>
    public string? Contradiction()
    {
        var (least, budget) = (Rules.MinNames, $"the budget of {Text.Of(Rules.Budget)}");
        List<double> smallest = [.. Ranges.Where(range => !range.IsEmpty).Select(range => range.Least).Order()];
        var cap = Rules.MaxWeight < 1 ? $"max-weight {Text.Of(Rules.MaxWeight)} of {budget}" : budget;
        var mostUnits = Rules.Budget / Scenarios.Prices.Min();
        return Rules switch
        {
            _ when least > Rules.MaxNames => $"min-names {least} is more than max-names {Rules.MaxNames}.",
            _ when least > Assets => $"min-names {least} is more than the {Text.Count(Assets, "asset")} to choose from.",
            _ when Rules.MinWeight > Rules.MaxWeight =>
                $"min-weight {Text.Of(Rules.MinWeight)} is more than max-weight {Text.Of(Rules.MaxWeight)}.",
            _ when least > smallest.Count =>
                $"min-names is {least}, but with {Rules.Sizes()} only {smallest.Count} of the assets can be held within {cap}.",
            _ when smallest.Take(least).Sum() > 1 + Rounding =>
                $"min-names {least} with {Rules.Sizes()} costs at least {smallest.Take(least).Sum() * Rules.Budget:G8}, "
                + $"which is over {budget}.",
            _ when Rules.MinInvestment > mostUnits * (1 + Rounding) =>
                $"min-investment is {Text.Of(Rules.MinInvestment)} units, but {budget} buys at most {mostUnits:G8} of the cheapest asset.",
            _ => null,
        };
    }

    private WeightRange RangeOf(double price)
    {
        var (unit, lot) = (price / Rules.Budget, Rules.Lot);
        var (least, most) = (Math.Max(Rules.MinTrade > 0 ? Rules.MinTrade : lot, Rules.MinWeight / unit), Rules.MaxWeight / unit);
        if (lot > 0)
        {
            least = Rules.MinTrade + (lot * Math.Ceiling(((least - Rules.MinTrade) / lot) - Rounding));
            most = Rules.MinTrade + (lot * Math.Floor(((most - Rules.MinTrade) / lot) + Rounding));
        }

        return new(least * unit, (least <= most * (1 + Rounding) ? Math.Max(least, most) : most) * unit, lot * unit);
    }
}
