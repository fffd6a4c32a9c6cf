using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Optimization;

/// <summary>Where a least-squares search ended, and why.</summary>
internal sealed record LeastSquaresResult(double[] Point, double SumOfSquares, StopReason Stop, int Evaluations);

/// <summary>
/// Levenberg-Marquardt inside a box, with a Jacobian that is given, or found by differences. Coordinates should be of order one.
/// A point whose residuals are not finite is never stepped to.
/// </summary>
/// <remarks>MathNet's version maps its bounds away, so it can neither rest on one nor say that it has.</remarks>
internal sealed record LeastSquares(Func<double[], double[]> Residuals, double[] Lower, double[] Upper)
{
    public const double UsualTolerance = 1e-9;

    private const int MostIterations = 100;
    private const double DifferenceStep = 1e-6;
    private const double SmallestStep = 1e-10;
    private const double LargestStep = 2;

    /// <summary>The least relative gain that is worth another iteration.</summary>
    public double Tolerance { get; init; } = UsualTolerance;

    /// <summary>The derivatives of the residuals, a column for each coordinate; null to find them by differences.</summary>
    public Func<double[], double[][]>? Jacobian { get; init; }

    public LeastSquaresResult Minimise(double[] start, CancellationToken cancellation)
    {
        var point = Clamp(start);
        var residuals = Evaluate(point);
        var (damping, evaluations) = (1e-3, 1);
        LeastSquaresResult End(StopReason stop) => new(point, residuals * residuals, stop, evaluations);
        if (!double.IsFinite(residuals * residuals) || point.Length == 0)
        {
            return End(double.IsFinite(residuals * residuals) ? StopReason.Converged : StopReason.NotFinite);
        }

        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var sum = residuals * residuals;
            var linear = Linearise(point, residuals);
            evaluations += Jacobian is null ? point.Length : 1;
            var newton = linear.Step(damping: 1e-10);
            if (-(linear.Gradient * newton) <= Tolerance * sum || newton.AbsoluteMaximum() <= SmallestStep)
            {
                return End(StopReason.Converged);
            }

            while (true)
            {
                cancellation.ThrowIfCancellationRequested();
                var step = linear.Step(damping);
                if (!(-(linear.Gradient * step) > Tolerance * sum && step.AbsoluteMaximum() > SmallestStep))
                {
                    return End(StopReason.Stalled);
                }

                var share = Math.Min(LargestStep / step.AbsoluteMaximum(), 1);
                var trial = Clamp([.. point.Select((value, axis) => value + (share * step[axis]))]);
                var trialResiduals = Evaluate(trial);
                evaluations++;
                if (trialResiduals * trialResiduals < sum)
                {
                    // A step that gains far less than it promised has overshot, as in a zigzag across a kink.
                    var isPoor = sum - (trialResiduals * trialResiduals) < -0.25 * (linear.Gradient * step);
                    (point, residuals, damping) = (trial, trialResiduals, isPoor ? damping * 4 : Math.Max(damping / 5, 1e-10));
                    break;
                }

                damping = Math.Max(damping * 8, 1e-5);
            }
        }

        return End(StopReason.IterationCap);
    }

    /// <summary>The classic standard errors; NaN on a bound, and where the residuals do not tell the coordinates apart.</summary>
    public double[] StandardErrors(double[] point)
    {
        var errors = Array.ConvertAll(point, _ => double.NaN);
        int[] inside = [.. Enumerable.Range(0, point.Length).Where(axis => point[axis] > Lower[axis] && point[axis] < Upper[axis])];
        var residuals = Evaluate(point);
        if (inside.Length == 0 || residuals.Count <= inside.Length)
        {
            return errors;
        }

        var jacobian = Matrix<double>.Build.DenseOfColumnVectors(inside.Select(axis => Slope(point, residuals, axis)));
        var curvature = jacobian.TransposeThisAndMultiply(jacobian);
        if (curvature.ConditionNumber() < 1e13)
        {
            var variances = curvature.Inverse().Diagonal() * (residuals * residuals / (residuals.Count - inside.Length));
            foreach (var (column, axis) in inside.Index())
            {
                errors[axis] = Math.Sqrt(variances[column]);
            }
        }

        return errors;
    }

    private Vector<double> Evaluate(double[] point) => Vector<double>.Build.Dense(Residuals(point));

    private double[] Clamp(double[] point) => [.. point.Select((value, axis) => Math.Clamp(value, Lower[axis], Upper[axis]))];

    private Vector<double> Slope(double[] point, Vector<double> residuals, int axis)
    {
        var step = point[axis] + DifferenceStep <= Upper[axis] ? DifferenceStep : -DifferenceStep;
        double[] moved = [.. point];
        moved[axis] += step;
        var slope = (Evaluate(moved) - residuals) / step;
        return double.IsFinite(slope * slope) ? slope : Vector<double>.Build.Dense(residuals.Count);
    }

    // A coordinate that presses against its bound is given no slope, so that it stays there.
    private Linearisation Linearise(double[] point, Vector<double> residuals)
    {
        var exact = Jacobian?.Invoke(point);
        Vector<double>[] slopes =
        [
            .. from axis in Enumerable.Range(0, point.Length)
               let slope = exact is null ? Slope(point, residuals, axis) : Vector<double>.Build.Dense(exact[axis])
               let isHeld = slope * residuals > 0 ? point[axis] <= Lower[axis] : point[axis] >= Upper[axis]
               select isHeld ? slope * 0 : slope,
        ];
        return new Linearisation(
            Matrix<double>.Build.Dense(point.Length, point.Length, (row, column) =>
                TensorPrimitives.Dot<double>(slopes[row].AsArray(), slopes[column].AsArray())),
            Vector<double>.Build.Dense(point.Length, axis => slopes[axis] * residuals));
    }

    /// <summary>J'J and J'r.</summary>
    private sealed record Linearisation(Matrix<double> Curvature, Vector<double> Gradient)
    {
        public Vector<double> Step(double damping)
        {
            var damped = Curvature.Clone();
            damped.SetDiagonal(Curvature.Diagonal().Map(own => own > 0 ? own * (1 + damping) : 1, Zeros.Include));
            return damped.Solve(-Gradient);
        }
    }
}
