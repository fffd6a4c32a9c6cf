using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Estimation;

/// <summary>The curvature of a log-likelihood, from central differences of its exact gradient.</summary>
internal static class Curvature
{
    /// <summary>Minus the Hessian times each direction, as columns.</summary>
    /// <param name="gradientsAt">The gradient at each of some points, which it may take several at a time.</param>
    public static Matrix<double> Along(
        double[] point, IEnumerable<double[]> directions, double step, Func<IEnumerable<double[]>, IEnumerable<Vector<double>>> gradientsAt)
    {
        double[] Moved(double[] direction, double shift) => [.. point.Select((value, axis) => value + (shift * direction[axis]))];
        var gradients = gradientsAt(directions.SelectMany(direction => new[] { Moved(direction, -step), Moved(direction, step) }));
        return Matrix<double>.Build.DenseOfColumnVectors(gradients.Chunk(2).Select(sides => (sides[0] - sides[1]) / (2 * step)).ToList());
    }

    /// <summary>The covariance that an information matrix gives; null unless that is clearly positive definite.</summary>
    public static Matrix<double>? Invert(Matrix<double> information)
    {
        var unit = Matrix<double>.Build.DiagonalOfDiagonalVector(information.Diagonal().PointwiseSqrt().DivideByThis(1));
        var balanced = unit * (information + information.Transpose()) * unit / 2;
        return !balanced.ForAll(double.IsFinite) || balanced.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real) < 1e-7
            ? null
            : unit * balanced.Inverse() * unit;
    }
}
