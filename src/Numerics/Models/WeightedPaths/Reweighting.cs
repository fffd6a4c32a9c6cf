using System.Numerics.Tensors;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Models.WeightedPaths;

/// <summary>A run of scenarios, with the benchmarks' cash flows in each.</summary>
internal interface IScenarioBlock
{
    int Count { get; }

    void Fill(int scenario, CashFlowRow row);
}

/// <summary>The weights exp(g . l - <paramref name="LogTotal"/>) that a search ended with.</summary>
/// <param name="EffectivePaths">Kish's count, 1 over the sum of the squared weights.</param>
internal sealed record Weighting(DualSolution Solution, double LogTotal, double EffectivePaths)
{
    /// <summary>Without the Hessian, which is large and is no longer needed.</summary>
    public Weighting WithoutCurvature() => this with { Solution = Solution with { Point = Solution.Point with { Curvature = [] } } };
}

/// <summary>
/// Avellaneda and others' calibration: p is proportional to exp(g . l), with l found by <see cref="EntropyDual"/>.
/// Value, gradient and Hessian are sums over scenarios, with a shard for each block.
/// </summary>
/// <param name="Blocks">Each is made by the first shard that needs it.</param>
internal sealed record Reweighting(IReadOnlyList<Lazy<IScenarioBlock>> Blocks, int Scenarios, double[] Prices, double[] Scales)
{
    public Computation<Weighting> Fit(DualPenalty penalty) => new EntropyDual(ValueAt, Expand, penalty, Scales, -Math.Log(Scenarios))
        .Minimise(new double[Prices.Length])
        .Then(solution => Totals(solution.Multipliers).Select(total =>
            new Weighting(solution, total.Largest + Math.Log(total.Sum), total.Sum * total.Sum / total.Squares)));

    private static double[] Exponents(IScenarioBlock block, double[] multipliers)
    {
        var (row, exponents) = (new CashFlowRow(multipliers.Length + 1), new double[block.Count]);
        for (var scenario = 0; scenario < exponents.Length; scenario++)
        {
            block.Fill(scenario, row);
            exponents[scenario] = row.Dot(multipliers);
        }

        return exponents;
    }

    // The largest exponent is taken out first, so nothing overflows.
    private static (double Largest, double[] Weights) Weights(IScenarioBlock block, double[] multipliers)
    {
        var weights = Exponents(block, multipliers);
        var largest = TensorPrimitives.Max<double>(weights);
        TensorPrimitives.Subtract(weights, largest, weights);
        TensorPrimitives.Max(weights, -300, weights);
        TensorPrimitives.Exp<double>(weights, weights);
        return (largest, weights);
    }

    private Computation<Total> Totals(double[] multipliers) =>
        Computation
            .Map(Blocks, (block, _) =>
            {
                var (largest, weights) = Weights(block.Value, multipliers);
                return new Total(largest, TensorPrimitives.Sum<double>(weights), TensorPrimitives.SumOfSquares<double>(weights));
            })
            .Select(parts =>
            {
                var largest = parts.Max(part => part.Largest);
                double Factor(Total part) => Math.Exp(part.Largest - largest);
                return new Total(
                    largest,
                    parts.Sum(part => part.Sum * Factor(part)),
                    parts.Sum(part => part.Squares * Factor(part) * Factor(part)));
            });

    private double DualValue(double largest, double sum, double[] multipliers) =>
        largest + Math.Log(sum / Scenarios) - TensorPrimitives.Dot<double>(multipliers, Prices);

    private Computation<double> ValueAt(double[] multipliers) =>
        Totals(multipliers).Select(total => DualValue(total.Largest, total.Sum, multipliers));

    private Computation<DualPoint> Expand(double[] multipliers) => Computation
        .Map(Blocks, (block, cancellation) => Sums(block.Value, multipliers, cancellation))
        .Select(parts =>
        {
            var (largest, size) = (parts.Max(part => part.Largest), Prices.Length);
            var moments = Moments.Sum(parts.Select(part => (part.Moments, Math.Exp(part.Largest - largest))));
            return new DualPoint(
                DualValue(largest, moments.Weight, multipliers),
                [.. Prices.Select((price, column) => moments.Mean(column) - price)],
                [.. Enumerable.Range(0, size * size).Select(entry => moments.Covariance(entry / size, entry % size))]);
        });

    private BlockSums Sums(IScenarioBlock block, double[] multipliers, CancellationToken cancellation)
    {
        var (largest, weights) = Weights(block, multipliers);
        cancellation.ThrowIfCancellationRequested();
        var (row, moments) = (new CashFlowRow(Prices.Length + 1), new Moments.Builder(Prices.Length));
        for (var scenario = 0; scenario < weights.Length; scenario++)
        {
            block.Fill(scenario, row);
            moments.Add(row, weights[scenario]);
        }

        return new BlockSums(largest, moments.Build());
    }

    private sealed record Total(double Largest, double Sum, double Squares);

    private sealed record BlockSums(double Largest, Moments Moments);
}
