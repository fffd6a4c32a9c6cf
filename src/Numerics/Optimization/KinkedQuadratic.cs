using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Optimization;

/// <summary>
/// Minimises slope . d + d' curvature d / 2 + sum of kink |start + d| exactly, for a positive definite curvature.
/// It is an active-set method: the coordinates that are not zero keep their signs while a linear system is solved for them.
/// </summary>
internal sealed class KinkedQuadratic(double[] curvature, double[] slope, double[] kinks, double[] start)
{
    private readonly double[] _point = [.. start];
    private readonly int[] _signs = Array.ConvertAll(start, Math.Sign);

    private int Size => start.Length;

    public double[] Minimise()
    {
        for (var change = 0; change < (10 * Size) + 10; change++)
        {
            if (MoveToMinimum() && !ReleaseOne())
            {
                break;
            }
        }

        return _point;
    }

    private double SmoothSlope(int axis, double[] move) =>
        slope[axis] + TensorPrimitives.Dot<double>(curvature.AsSpan(axis * Size, Size), move);

    private double[] Move() => [.. _point.Zip(start, (now, first) => now - first)];

    // False if a coordinate reached zero on the way, where it then stays.
    private bool MoveToMinimum()
    {
        int[] free = [.. Enumerable.Range(0, Size).Where(axis => kinks[axis] == 0 || _signs[axis] != 0)];
        if (free.Length == 0)
        {
            return true;
        }

        var move = Move();
        var system = Matrix<double>.Build.Dense(free.Length, free.Length, (row, column) => curvature[(free[row] * Size) + free[column]]);
        var descent = Vector<double>.Build.Dense(free.Length, row =>
            -SmoothSlope(free[row], move) - (_signs[free[row]] * kinks[free[row]]));
        var step = system.LU().Solve(descent);
        var (share, stopped) = free
            .Select((axis, row) => (Share: kinks[axis] > 0 && _signs[axis] * step[row] < 0 ? -_point[axis] / step[row] : 1, Axis: axis))
            .MinBy(limit => limit.Share);
        foreach (var (row, axis) in free.Index())
        {
            _point[axis] += Math.Min(share, 1) * step[row];
        }

        if (share < 1)
        {
            (_point[stopped], _signs[stopped]) = (0, 0);
        }

        return !(share < 1);
    }

    // Frees the coordinate at zero whose slope exceeds its kink most; false if none does.
    private bool ReleaseOne()
    {
        var move = Move();
        var (excess, best) = Enumerable.Range(0, Size).Where(axis => kinks[axis] > 0 && _signs[axis] == 0)
            .Select(axis => (Excess: (Math.Abs(SmoothSlope(axis, move)) / kinks[axis]) - 1, Axis: axis))
            .DefaultIfEmpty().MaxBy(candidate => candidate.Excess);
        if (excess > 1e-10)
        {
            _signs[best] = -Math.Sign(SmoothSlope(best, move));
        }

        return excess > 1e-10;
    }
}
