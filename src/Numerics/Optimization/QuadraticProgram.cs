using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Optimization;

/// <summary>The linear constraint normal . step &gt;= -slack, with a slack that is not negative.</summary>
internal sealed record HalfSpace(Vector<double> Normal, double Slack);

/// <summary>Small dense quadratic programs, by the primal active-set method.</summary>
internal static class QuadraticProgram
{
    private const double Rounding = 1e-12;

    /// <summary>The step that maximises gradient . step - step' curvature step / 2. The curvature must be positive definite.</summary>
    public static Vector<double> Maximize(Vector<double> gradient, Matrix<double> curvature, IReadOnlyList<HalfSpace> constraints)
    {
        // A unit diagonal and unit normals keep the linear systems well conditioned.
        var scale = curvature.Diagonal().Map(entry => 1 / Math.Sqrt(entry));
        var scaled =
            from constraint in constraints
            let normal = constraint.Normal.PointwiseMultiply(scale)
            let length = Math.Sqrt(normal * normal)
            where length > 0
            select new HalfSpace(normal / length, constraint.Slack / length);
        var unitCurvature = curvature.MapIndexed((row, column, entry) => entry * scale[row] * scale[column]);
        return Solve(gradient.PointwiseMultiply(scale), unitCurvature, [.. scaled]).PointwiseMultiply(scale);
    }

    private static Vector<double> Solve(Vector<double> gradient, Matrix<double> curvature, List<HalfSpace> constraints)
    {
        var size = gradient.Count;
        var step = Vector<double>.Build.Dense(size);
        var active = new List<HalfSpace>();

        // Each pass adds or drops one constraint. The cap ends cycling at a degenerate corner, with a step that is feasible.
        for (var pass = 0; pass <= 3 * constraints.Count; pass++)
        {
            var solution = SolveOnFace(gradient - (curvature * step), curvature, active);
            var move = solution.SubVector(0, size);
            var (share, blocker) = FirstContact(step, move, active.Count < size ? constraints.Except(active) : []);
            step += share * move;
            if (blocker is not null)
            {
                active.Add(blocker);
            }
            else if (active.Count > 0 && solution.SubVector(size, active.Count) is var multipliers && multipliers.Minimum() < -Rounding)
            {
                active.RemoveAt(multipliers.MinimumIndex());
            }
            else
            {
                break;
            }
        }

        return step;
    }

    /// <summary>The best move along the active constraints, followed by their Lagrange multipliers.</summary>
    private static Vector<double> SolveOnFace(Vector<double> gradient, Matrix<double> curvature, List<HalfSpace> active)
    {
        var size = gradient.Count;
        var system = Matrix<double>.Build.Dense(
            size + active.Count, size + active.Count, (row, column) => (row < size, column < size) switch
        {
            (true, true) => curvature[row, column],
            (true, false) => -active[column - size].Normal[row],
            (false, true) => active[row - size].Normal[column],
            _ => 0,
        });
        return system.LU().Solve(Vector<double>.Build.Dense(system.RowCount, row => row < size ? gradient[row] : 0));
    }

    private static (double Share, HalfSpace? Blocker) FirstContact(Vector<double> step, Vector<double> move, IEnumerable<HalfSpace> others)
    {
        (double Share, HalfSpace? Blocker) first = (1, null);
        var negligible = Rounding * Math.Sqrt(move * move);
        foreach (var constraint in others)
        {
            var approach = -(constraint.Normal * move);
            var room = Math.Max(0, constraint.Slack + (constraint.Normal * step));
            if (approach > negligible && room < first.Share * approach)
            {
                first = (room / approach, constraint);
            }
        }

        return first;
    }
}
