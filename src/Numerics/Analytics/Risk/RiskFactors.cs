using System.Numerics.Tensors;
using CalGrid.Numerics.Sampling;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Analytics.Risk;

/// <summary>The log moves of the underlyings over the horizon: normal, with mean 0 and a covariance that may be singular.</summary>
internal sealed class RiskFactors
{
    // Eigenvalues within this share of the largest are rounding.
    private const double Rounding = 1e-12;

    // A matrix that was typed with few digits may be this far from having no negative variance.
    private const double LargestNegative = 1e-6;

    private readonly double[][] _rows;

    /// <param name="components">Keeps only this many principal components.</param>
    /// <exception cref="InputException">The matrix is no covariance.</exception>
    public RiskFactors(Matrix<double> covariance, int? components = null)
    {
        var decomposition = covariance.Evd(Symmetricity.Symmetric);
        var variances = decomposition.EigenValues.Real();
        var largest = variances.AbsoluteMaximum();
        if (variances.Minimum() < -LargestNegative * largest)
        {
            throw new InputException(
                "The covariance is impossible: it gives some portfolio a negative variance "
                + $"(an eigenvalue is {variances.Minimum() / largest:G3} times the largest). Check the correlations.");
        }

        var real = Enumerable.Range(0, variances.Count).Where(index => variances[index] > Rounding * largest).ToList();
        var kept = real.OrderByDescending(index => variances[index]).Take(components ?? real.Count).ToHashSet();
        (Rank, Components) = (real.Count, kept.Count);
        Explained = real.Count == kept.Count ? 1 : kept.Sum(index => variances[index]) / real.Sum(index => variances[index]);
        var deviations = Matrix<double>.Build.DenseOfDiagonalVector(
            variances.MapIndexed((index, variance) => kept.Contains(index) ? Math.Sqrt(variance) : 0, Zeros.Include));
        Root = (decomposition.EigenVectors * deviations).TransposeAndMultiply(decomposition.EigenVectors);
        _rows = Root.ToRowArrays();
    }

    /// <summary>The symmetric square root. Unlike the eigenvectors it is unique, so scenarios do not turn on rounding.</summary>
    public Matrix<double> Root { get; }

    public int Count => _rows.Length;

    public int Rank { get; }

    public int Components { get; }

    /// <summary>The share of the total variance that the components keep.</summary>
    public double Explained { get; }

    /// <summary>
    /// The covariance of one step of some returns, about their means. Each step back weighs <paramref name="decay"/> as much.
    /// </summary>
    public static Matrix<double> Covariance(double[][] returns, double decay = 1)
    {
        var count = returns[0].Length;
        var weights = Vector<double>.Build.Dense(count, step => Math.Pow(decay, count - 1 - step)).Normalize(1);
        var scale = (weights / (1 - (weights * weights))).PointwiseSqrt();
        var centred =
            returns.Select(Vector<double>.Build.Dense).Select(row => (row - (row * weights)).PointwiseMultiply(scale).ToArray()).ToList();
        return Matrix<double>.Build.Dense(
            returns.Length, returns.Length, (row, column) => TensorPrimitives.Dot<double>(centred[row], centred[column]));
    }

    public double Deviation(int factor) => TensorPrimitives.Norm<double>(_rows[factor]);

    /// <summary>The moves of a scenario, which depend on the seed and its number alone.</summary>
    public double[] Draw(long seed, int scenario)
    {
        var random = new PathRandom(seed, scenario);
        var (shocks, moves) = (new double[Count], new double[Count]);
        for (var factor = 0; factor < Count; factor++)
        {
            shocks[factor] = random.Normal();
        }

        for (var factor = 0; factor < Count; factor++)
        {
            moves[factor] = TensorPrimitives.Dot<double>(_rows[factor], shocks);
        }

        return moves;
    }
}
