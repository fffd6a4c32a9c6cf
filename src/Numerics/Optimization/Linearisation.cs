using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Optimization;

/// <summary>A sum of squares near a point, as J'J and J'r, and the steps that it suggests.</summary>
internal sealed record Linearisation(Matrix<double> Curvature, Vector<double> Gradient)
{
    private const double LargestStep = 2;

    /// <summary>Marquardt's step, which heeds no bound.</summary>
    public Vector<double> Step(double damping) => Damped(damping).Solve(-Gradient);

    /// <summary>
    /// Where the step ends inside a box. A coordinate that meets its bound stays on it, and the rest are solved for again.
    /// Merely clamping it would leave a narrow valley, so that the search crept towards the bound and never reached it.
    /// </summary>
    public double[] StepInside(double[] point, double[] lower, double[] upper, double damping)
    {
        var (system, right) = (Damped(damping), -Gradient);
        var held = new Dictionary<int, double>();
        var reached = point;
        while (true)
        {
            var step = system.Solve(right);
            var share = Math.Min(LargestStep / step.AbsoluteMaximum(), 1);
            double[] aim = [.. point.Select((value, axis) => held.GetValueOrDefault(axis, value + (share * step[axis])))];
            if (FirstToLeave(reached, aim, lower, upper) is not var (leaving, bound, way))
            {
                return aim;
            }

            reached = [.. reached.Select((value, axis) => Math.Clamp(double.Lerp(value, aim[axis], way), lower[axis], upper[axis]))];
            held[leaving] = bound;
            system.ClearRow(leaving);
            system[leaving, leaving] = 1;
            right[leaving] = bound - point[leaving];
        }
    }

    /// <summary>The first bound on the line between two points, and the share of the way at which it stands.</summary>
    private static (int Axis, double Bound, double Way)? FirstToLeave(double[] inside, double[] aim, double[] lower, double[] upper)
    {
        var crossings =
            from axis in Enumerable.Range(0, aim.Length)
            where aim[axis] < lower[axis] || aim[axis] > upper[axis]
            let bound = Math.Clamp(aim[axis], lower[axis], upper[axis])
            select (Axis: axis, Bound: bound, Way: (bound - inside[axis]) / (aim[axis] - inside[axis]));
        return crossings.Any() ? crossings.MinBy(crossing => crossing.Way) : null;
    }

    private Matrix<double> Damped(double damping)
    {
        var damped = Curvature.Clone();
        damped.SetDiagonal(Curvature.Diagonal().Map(own => own > 0 ? own * (1 + damping) : 1, Zeros.Include));
        return damped;
    }
}
