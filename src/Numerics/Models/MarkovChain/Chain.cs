using System.Numerics.Tensors;

namespace CalGrid.Numerics.Models.MarkovChain;

/// <summary>
/// The martingale chain of Laurent and Leisen's Proposition 23 for given multipliers, built backward without listing paths:
/// v(x) = min over l of ln sum P(x, y) exp(v(y) + g(y) + l (y - x)), where g is the multipliers' sum of the payoffs due at y.
/// </summary>
internal sealed class Chain
{
    /// <param name="logPriors">Those of the design, for each date.</param>
    public Chain(ChainDesign design, double[][][] logPriors, double[] multipliers)
    {
        Design = design;
        Transitions = new double[design.Dates.Count][][];
        var values = new double[design.Dates[^1].Nodes.Length];
        for (var date = design.Dates.Count - 1; date >= 0; date--)
        {
            AddPayoffs(design.Dates[date], multipliers, values);
            values = StepBack(date, logPriors[date], values);
        }

        LogPartition = values[0];
    }

    public ChainDesign Design { get; }

    /// <summary>For each date, a row of probabilities of its nodes from each node of the date before.</summary>
    public double[][][] Transitions { get; }

    /// <summary>v today.</summary>
    public double LogPartition { get; }

    /// <summary>For each date, the probability of each node.</summary>
    public double[][] Marginals => field ??= [.. Transitions.Aggregate(new List<double[]> { new double[] { 1 } }, Extend).Skip(1)];

    public static double[][][] LogPriorsOf(ChainDesign design) => [.. Enumerable.Range(0, design.Dates.Count).Select(design.LogPrior)];

    /// <summary>Carries probabilities over one step.</summary>
    public static double[] Forward(double[] probabilities, double[][] rows)
    {
        var next = new double[rows[0].Length];
        foreach (var (probability, row) in probabilities.Zip(rows))
        {
            TensorPrimitives.MultiplyAdd<double>(row, probability, next, next);
        }

        return next;
    }

    /// <summary>The mean, one date earlier, of values on a date's nodes.</summary>
    public double[] Back(int date, double[] values) =>
        Array.ConvertAll(Transitions[date], row => TensorPrimitives.Dot<double>(row, values));

    private static List<double[]> Extend(List<double[]> marginals, double[][] rows)
    {
        marginals.Add(Forward(marginals[^1], rows));
        return marginals;
    }

    private void AddPayoffs(ChainDate date, double[] multipliers, double[] values)
    {
        foreach (var (benchmark, multiplier) in Design.Benchmarks.Zip(multipliers).Where(pair => pair.First.Maturity == date.Maturity))
        {
            for (var node = 0; node < values.Length; node++)
            {
                values[node] += multiplier * benchmark.Payoff(date.Nodes[node]);
            }
        }
    }

    private double[] StepBack(int date, double[][] logPrior, double[] values)
    {
        var (prices, solver) = (Design.NodesBefore(date), new MartingaleRow(Design.Dates[date].Nodes));
        var (before, logs) = (new double[prices.Length], new double[values.Length]);
        Transitions[date] = Array.ConvertAll(prices, _ => new double[values.Length]);
        for (var node = 0; node < prices.Length; node++)
        {
            TensorPrimitives.Add<double>(logPrior[node], values, logs);
            before[node] = solver.Solve(prices[node], logs, Transitions[date][node]);
        }

        return before;
    }
}
