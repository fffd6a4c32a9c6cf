using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Analytics.Risk;

/// <summary>The exact law of a profit constant + delta x + x gamma x / 2 in the moves x of the risk factors.</summary>
internal sealed class DeltaGamma
{
    private readonly double _constant;
    private readonly QuadraticDensity? _density;

    // Each factor in the normal variables that make gamma diagonal.
    private readonly double[][] _loadings;

    public DeltaGamma(double constant, Vector<double> delta, Matrix<double> gamma, RiskFactors factors)
    {
        var curvature = factors.Root * gamma * factors.Root;
        var decomposition = ((curvature + curvature.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        var loadings = factors.Root * decomposition.EigenVectors;
        var density = new QuadraticDensity(constant, [.. delta * loadings], [.. decomposition.EigenValues.Real()]);

        // A spread that is lost in the rounding of the constant is none.
        _density = Math.Sqrt(density.Variance) > 1e-12 * Math.Abs(constant) && double.IsNormal(density.Variance) ? density : null;
        (_constant, _loadings) = (constant, loadings.ToRowArrays());
    }

    public double Mean => _density?.Mean ?? _constant;

    public double StandardDeviation => Math.Sqrt(_density?.Variance ?? 0);

    public double Quantile(double probability) => _density?.Quantile(probability) ?? _constant;

    public double Cumulative(double profit) => _density?.Cumulative(profit) ?? (profit >= _constant ? 1 : 0);

    public double LowerTailMean(double probability) => _density?.LowerTailMean(probability) ?? _constant;

    /// <summary>The mean of each factor's move and of its square, given the profit.</summary>
    public (double Mean, double Square)[] MovesAt(double profit) =>
        _density?.Conditional(profit, _loadings) ?? Array.ConvertAll(_loadings, row => (0.0, row.Sum(loading => loading * loading)));
}
