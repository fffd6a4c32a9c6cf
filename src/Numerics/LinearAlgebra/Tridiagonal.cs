using System.Numerics;
using System.Runtime.CompilerServices;

namespace CalGrid.Numerics.LinearAlgebra;

/// <summary>
/// A diagonally dominant tridiagonal system, factorised once and solved for any number of right-hand sides (Thomas's algorithm).
/// It is refilled in place at each time step, and allocates nothing. Not thread-safe.
/// </summary>
internal sealed class Tridiagonal(int size)
{
    private readonly double[] _inversePivots = new double[size];
    private readonly double[] _lower = new double[size];
    private readonly double[] _upper = new double[size];

    /// <summary>Sets and eliminates one row. Rows must be set in order, from the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetRow(int row, double lower, double diagonal, double upper)
    {
        var inverse = 1 / (row == 0 ? diagonal : diagonal - (lower * _upper[row - 1]));
        _inversePivots[row] = inverse;
        _lower[row] = lower * inverse;
        _upper[row] = upper * inverse;
    }

    /// <summary>Replaces one right-hand side by its solution.</summary>
    public void Solve(Span<double> values)
    {
        var carried = values[0] *= _inversePivots[0];
        for (var row = 1; row < size; row++)
        {
            carried = values[row] = (values[row] * _inversePivots[row]) - (_lower[row] * carried);
        }

        for (var row = size - 2; row >= 0; row--)
        {
            carried = values[row] -= _upper[row] * carried;
        }
    }

    /// <summary>Solves many at once. Each row holds <paramref name="width"/> vectors, with a right-hand side in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<Vector<double>> rows, int width)
    {
        for (var row = 0; row < size; row++)
        {
            var own = rows.Slice(row * width, width);
            var previous = rows.Slice(Math.Max(row - 1, 0) * width, width);
            var (inverse, lower) = (new Vector<double>(_inversePivots[row]), new Vector<double>(row == 0 ? 0 : _lower[row]));
            for (var column = 0; column < own.Length; column++)
            {
                own[column] = (own[column] * inverse) - (previous[column] * lower);
            }
        }

        for (var row = size - 2; row >= 0; row--)
        {
            var own = rows.Slice(row * width, width);
            var next = rows.Slice((row + 1) * width, width);
            var upper = new Vector<double>(_upper[row]);
            for (var column = 0; column < own.Length; column++)
            {
                own[column] -= next[column] * upper;
            }
        }
    }
}
