using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace CalGrid.Numerics.Models.WeightedPaths;

/// <summary>A payoff's value under the weights of a calibration.</summary>
/// <param name="Price">The weighted mean of its discounted cash flows.</param>
/// <param name="StandardError">The simulation error, which is that of the part that the benchmarks do not explain.</param>
/// <param name="Hedges">The change in the price for a unit of each benchmark's price.</param>
/// <param name="RSquared">The share of its variance that the hedges explain.</param>
public sealed record ScenarioValue(double Price, double StandardError, IReadOnlyList<double> Hedges, double RSquared);

/// <summary>Regresses payoffs on the benchmarks (section 5): beta = (Cov(g) + diag(w))^-1 Cov(g, F).</summary>
internal sealed class HedgeRegression
{
    private readonly Moments _weighted;
    private readonly Moments _squared;
    private readonly int[] _binding;
    private readonly int _benchmarks;
    private readonly LU<double>? _system;

    /// <param name="weighted">Under the weights p, of the benchmarks and then the payoffs.</param>
    /// <param name="squared">The same under p^2.</param>
    /// <param name="variances">Each benchmark's w; infinite for one that lies inside its spread, and so moves nothing.</param>
    public HedgeRegression(Moments weighted, Moments squared, double[] variances)
    {
        (_weighted, _squared, _benchmarks) = (weighted, squared, variances.Length);
        _binding = [.. Enumerable.Range(0, _benchmarks).Where(own => double.IsFinite(variances[own]) && weighted.Covariance(own, own) > 0)];

        // The slight ridge shares a hedge out between benchmarks that repeat each other.
        double Entry(int row, int column) =>
            row == column ? (weighted.Covariance(row, row) * (1 + 1e-13)) + variances[row] : weighted.Covariance(row, column);
        _system = _binding.Length == 0
            ? null
            : Matrix<double>.Build.Dense(_binding.Length, _binding.Length, (row, column) => Entry(_binding[row], _binding[column])).LU();
    }

    public ScenarioValue Of(int payoff)
    {
        var (target, hedges) = (_benchmarks + payoff, new double[_benchmarks]);
        var slopes = _system?.Solve(Vector<double>.Build.Dense(_binding.Length, row => _weighted.Covariance(_binding[row], target)));
        foreach (var (row, benchmark) in _binding.Index())
        {
            hedges[benchmark] = slopes![row];
        }

        (int Column, double Weight)[] residual = [(target, 1), .. _binding.Select(benchmark => (benchmark, -hedges[benchmark]))];
        var mean = residual.Sum(term => term.Weight * _weighted.Mean(term.Column));
        double SumOfSquares(Moments moments) => Math.Max(
            residual.Sum(one => one.Weight * residual.Sum(other => other.Weight * moments.Product(one.Column, other.Column)))
            - (2 * mean * residual.Sum(term => term.Weight * moments.First[term.Column])) + (mean * mean * moments.Weight),
            0);
        var variance = _weighted.Covariance(target, target);
        return new ScenarioValue(
            _weighted.Mean(target),
            Math.Sqrt(SumOfSquares(_squared)) / _weighted.Weight,
            hedges,
            variance > 0 ? Math.Max(1 - (SumOfSquares(_weighted) / _weighted.Weight / variance), 0) : 1);
    }
}
