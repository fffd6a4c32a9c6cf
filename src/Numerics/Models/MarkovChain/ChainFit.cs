using System.Numerics.Tensors;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Models.MarkovChain;

/// <summary>Finds the multipliers with which a chain meets its benchmarks.</summary>
internal sealed class ChainFit(ChainDesign design, CancellationToken cancellation)
{
    // The entropy of a chain has no useful ceiling, but no market lies this far from a prior of its own volatility.
    private const double MostEntropy = 200;

    private readonly double[][][] _logPriors = Chain.LogPriorsOf(design);
    private readonly double[] _prices = [.. design.Benchmarks.Select(benchmark => benchmark.Price)];

    // A trial that is accepted is expanded next, and need not be built twice.
    private (double[] Multipliers, Chain Chain)? _last;

    public (DualSolution Solution, Chain Chain) Run(double[]? start = null)
    {
        var penalty = new DualPenalty(
            [.. design.Benchmarks.Select(own => own.Variance)],
            [.. design.Benchmarks.Select(own => own.HalfSpread)]);
        var dual = new EntropyDual(
            multipliers => Computation.Done(ValueAt(multipliers)),
            multipliers => Computation.Done(Expand(multipliers)),
            penalty,
            Array.ConvertAll(_prices, _ => 1.0),
            -MostEntropy);
        var solution = dual.Minimise(start ?? new double[_prices.Length]).Result;
        return (solution, ChainAt(solution.Multipliers));
    }

    private Chain ChainAt(double[] multipliers)
    {
        cancellation.ThrowIfCancellationRequested();
        _last = _last?.Multipliers == multipliers ? _last : (multipliers, new Chain(design, _logPriors, multipliers));
        return _last.Value.Chain;
    }

    private double ValueAt(double[] multipliers) => ChainAt(multipliers).LogPartition - TensorPrimitives.Dot<double>(multipliers, _prices);

    // The Hessian is the covariance of the payoffs, less the part that trading the underlying at each node explains,
    // since the nodes' own tilts take that part out.
    private DualPoint Expand(double[] multipliers)
    {
        var (chain, size) = (ChainAt(multipliers), _prices.Length);
        var (curvature, values, first) = (new double[size * size], new double[size][], size);
        for (var date = design.Dates.Count - 1; date >= 0; date--)
        {
            for (; first > 0 && design.Benchmarks[first - 1].Maturity == design.Dates[date].Maturity; first--)
            {
                values[first - 1] = Array.ConvertAll(design.Dates[date].Nodes, design.Benchmarks[first - 1].Payoff);
                AddProducts(curvature, values, first - 1, chain.Marginals[date]);
            }

            RemoveHedged(curvature, chain, date, values, first);
            for (var benchmark = first; benchmark < size; benchmark++)
            {
                values[benchmark] = chain.Back(date, values[benchmark]);
            }
        }

        for (var row = 0; row < size; row++)
        {
            for (var column = row; column < size; column++)
            {
                curvature[(column * size) + row] = curvature[(row * size) + column] -= values[row][0] * values[column][0];
            }
        }

        return new DualPoint(ValueAt(multipliers), [.. values.Zip(_prices, (model, market) => model[0] - market)], curvature);
    }

    // Adds the weighted products of one row of values with itself and with each later row.
    private static void AddProducts(double[] curvature, double[][] values, int row, double[] weights)
    {
        var weighted = new double[weights.Length];
        TensorPrimitives.Multiply<double>(values[row], weights, weighted);
        for (var column = row; column < values.Length; column++)
        {
            curvature[(row * values.Length) + column] += TensorPrimitives.Dot<double>(weighted, values[column]);
        }
    }

    private void RemoveHedged(double[] curvature, Chain chain, int date, double[][] values, int first)
    {
        var (prices, nodes) = (design.NodesBefore(date), design.Dates[date].Nodes);
        var (weights, moves, weighted) = (new double[prices.Length], new double[nodes.Length], new double[nodes.Length]);
        double[][] covariances = [.. values.Select((_, benchmark) => new double[benchmark < first ? 0 : prices.Length])];
        for (var node = 0; node < prices.Length; node++)
        {
            TensorPrimitives.Subtract(nodes, prices[node], moves);
            TensorPrimitives.Multiply<double>(chain.Transitions[date][node], moves, weighted);
            var variance = TensorPrimitives.Dot<double>(weighted, moves);
            weights[node] = variance > 1e-24 ? -(date == 0 ? 1 : chain.Marginals[date - 1][node]) / variance : 0;
            for (var benchmark = first; benchmark < values.Length; benchmark++)
            {
                covariances[benchmark][node] = TensorPrimitives.Dot<double>(weighted, values[benchmark]);
            }
        }

        for (var benchmark = first; benchmark < values.Length; benchmark++)
        {
            AddProducts(curvature, covariances, benchmark, weights);
        }
    }
}
