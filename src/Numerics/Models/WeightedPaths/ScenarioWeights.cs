using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Models.WeightedPaths;

/// <summary>
/// Weighted Monte Carlo on scenarios of your own: the probabilities, nearest to equal ones in relative entropy, under which any
/// benchmarks (options, barrier options, bonds) have their prices. Immutable.
/// </summary>
public sealed class ScenarioWeights
{
    private readonly Table _table;
    private readonly double[] _variances;

    private ScenarioWeights(Table table, DualPenalty penalty, Weighting weighting)
    {
        var (solution, row) = (weighting.Solution, new CashFlowRow(table.Prices.Length + 1));
        double Probability(int scenario)
        {
            table.Fill(scenario, row);
            return Math.Exp(row.Dot(solution.Multipliers) - weighting.LogTotal);
        }

        (_table, _variances) = (table, penalty.Binding(solution.Multipliers));
        Probabilities = [.. Enumerable.Range(0, table.Count).Select(Probability)];
        (Multipliers, Errors) = ([.. solution.Multipliers], [.. solution.Point.Errors]);
        (RelativeEntropy, EffectiveScenarios) = (solution.Entropy, weighting.EffectivePaths);
    }

    /// <summary>One for each scenario; they sum to 1.</summary>
    public IReadOnlyList<double> Probabilities { get; }

    /// <summary>One for each benchmark. A probability is proportional to exp(cash flows . multipliers).</summary>
    public IReadOnlyList<double> Multipliers { get; }

    /// <summary>Each benchmark's model price less its market price.</summary>
    public IReadOnlyList<double> Errors { get; }

    /// <summary>From 0, for equal weights, to the logarithm of the number of scenarios.</summary>
    public double RelativeEntropy { get; }

    /// <summary>1 over the sum of the squared probabilities.</summary>
    public double EffectiveScenarios { get; }

    /// <summary>Finds the weights.</summary>
    /// <param name="cashFlows">For each scenario, the discounted cash flow of each benchmark.</param>
    /// <param name="prices">Each benchmark's price, or the middle of its spread.</param>
    /// <param name="variances">For a soft fit, in which a price misses by this times its multiplier. By default 0, which is exact.</param>
    /// <param name="halfSpreads">How far each price may be missed at no cost. By default 0.</param>
    /// <exception cref="InputException">A length or a number is wrong, or no weights give these prices.</exception>
    public static ScenarioWeights Fit(
        IReadOnlyList<IReadOnlyList<double>> cashFlows,
        IReadOnlyList<double> prices,
        IReadOnlyList<double>? variances = null,
        IReadOnlyList<double>? halfSpreads = null)
    {
        ArgumentNullException.ThrowIfNull(cashFlows);
        ArgumentNullException.ThrowIfNull(prices);
        if (cashFlows.Count == 0 || prices.Count == 0)
        {
            throw new InputException("Weights need at least one scenario and one benchmark.");
        }

        var count = prices.Count;
        var table = new Table(
            [.. cashFlows.Select((row, index) => Checked(row, count, $"Scenario {index + 1}"))],
            Checked(prices, count, "The prices"));
        var penalty = new DualPenalty(Checked(variances, count, "The variances", 0), Checked(halfSpreads, count, "The half spreads", 0));
        double[] scales =
        [
            .. table
                .Prices.Select((price, column) => table.Rows.Max(row => Math.Abs(row[column] - price)))
                .Select(size => size > 0 ? size : 1),
        ];
        var reweighting = new Reweighting([new(table)], table.Count, new double[count], scales);
        var weighting = reweighting.Fit(penalty).Run();
        if (!weighting.Solution.HasConverged)
        {
            var nearest = reweighting.Fit(penalty.Softened(scales)).Run();
            var (column, error) = nearest.Solution.Point.Errors.Index().MaxBy(miss => Math.Abs(miss.Item) / scales[miss.Index]);
            throw new InputException(
                $"No weights on these {table.Count} scenarios give the prices. A soft fit misses benchmark {column + 1} by {error:G3}, "
                + $"with {nearest.EffectivePaths:F1} effective scenarios.");
        }

        return new ScenarioWeights(table, penalty, weighting);
    }

    /// <summary>Prices and hedges any payoff that the scenarios determine.</summary>
    /// <param name="cashFlows">Its discounted cash flow in each scenario.</param>
    /// <exception cref="InputException">There is not one finite number for each scenario.</exception>
    public ScenarioValue Value(IReadOnlyList<double> cashFlows)
    {
        ArgumentNullException.ThrowIfNull(cashFlows);
        var (payoffs, width) = (Checked(cashFlows, _table.Count, "The payoff"), _variances.Length + 1);
        var (row, weighted, squared) = (new CashFlowRow(width + 1), new Moments.Builder(width), new Moments.Builder(width));
        foreach (var (scenario, probability) in Probabilities.Index())
        {
            _table.Fill(scenario, row);
            row.Add(width - 1, payoffs[scenario]);
            weighted.Add(row, probability);
            squared.Add(row, probability * probability);
        }

        return new HedgeRegression(weighted.Build(), squared.Build(), _variances).Of(0);
    }

    private static double[] Checked(IReadOnlyList<double>? values, int count, string what, double least = double.MinValue) =>
        values is null ? new double[count]
        : values.Count == count && values.All(value => double.IsFinite(value) && value >= least) ? [.. values]
        : throw new InputException($"{what} must hold {count} finite numbers{(least == 0 ? ", none negative" : "")}.");

    // Cash flows are taken net of their prices, which keeps the digits of the covariances.
    private sealed record Table(double[][] Rows, double[] Prices) : IScenarioBlock
    {
        public int Count => Rows.Length;

        public void Fill(int scenario, CashFlowRow row)
        {
            row.Count = 0;
            for (var column = 0; column < Prices.Length; column++)
            {
                row.Add(column, Rows[scenario][column] - Prices[column]);
            }
        }
    }
}
