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

    /// <summary>The least relative gain that is worth another iteration.</summary>
    public double Tolerance { get; init; } = UsualTolerance;

    /// <summary>The derivatives of the residuals, a column for each coordinate; null to find them by differences.</summary>
    public Func<double[], double[][]>? Jacobian { get; init; }

    /// <summary>The search that ended lowest, of those whose sum is finite.</summary>
    /// <param name="whyNone">The cause to report if there is none, where the caller can tell it.</param>
    /// <exception cref="InputException">There is none.</exception>
    public static LeastSquaresResult Best(IEnumerable<LeastSquaresResult> searches, Func<string?>? whyNone = null) =>
        searches.Where(search => double.IsFinite(search.SumOfSquares)).MinBy(search => search.SumOfSquares)
        ?? throw new InputException(whyNone?.Invoke() ?? "No start gives finite errors. Check the pinned values.");

    public LeastSquaresResult Minimise(double[] start, CancellationToken cancellation)
    {
        var point = Clamp(start);
        var descent = new Descent { Point = point, Residuals = Evaluate(point) };
        if (!double.IsFinite(descent.Sum) || point.Length == 0)
        {
            return descent.End(double.IsFinite(descent.Sum) ? StopReason.Converged : StopReason.NotFinite);
        }

        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var linear = Linearise(descent.Point, descent.Residuals);
            descent.Evaluations += Jacobian is null ? point.Length : 1;
            var newton = linear.Step(damping: 1e-10);
            if (-(linear.Gradient * newton) <= Tolerance * descent.Sum || newton.AbsoluteMaximum() <= SmallestStep)
            {
                return descent.End(StopReason.Converged);
            }

            if (!TryStep(descent, linear, cancellation))
            {
                return descent.End(StopReason.Stalled);
            }
        }

        return descent.End(StopReason.IterationCap);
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

    /// <summary>Raises the damping until a step lowers the sum, and takes it. False once the step promises too little.</summary>
    private bool TryStep(Descent descent, Linearisation linear, CancellationToken cancellation)
    {
        var sum = descent.Sum;
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            var free = linear.Step(descent.Damping);
            if (!(-(linear.Gradient * free) > Tolerance * sum && free.AbsoluteMaximum() > SmallestStep))
            {
                return false;
            }

            var trial = linear.StepInside(descent.Point, Lower, Upper, descent.Damping);
            var promise = linear.Gradient * Vector<double>.Build.Dense(trial.Length, axis => descent.Point[axis] - trial[axis]);
            var residuals = Evaluate(trial);
            var gain = sum - (residuals * residuals);
            descent.Evaluations++;
            if (gain > 0)
            {
                // A step that gains far less than it promised has overshot, as in a zigzag across a kink.
                descent.Damping = gain < 0.25 * promise ? descent.Damping * 4 : Math.Max(descent.Damping / 5, 1e-10);
                (descent.Point, descent.Residuals) = (trial, residuals);
                return true;
            }

            descent.Damping = Math.Max(descent.Damping * 8, 1e-5);
        }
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

    /// <summary>Where a search stands.</summary>
    private sealed class Descent
    {
        public required double[] Point { get; set; }

        public required Vector<double> Residuals { get; set; }

        public double Damping { get; set; } = 1e-3;

        public int Evaluations { get; set; } = 1;

        public double Sum => Residuals * Residuals;

        public LeastSquaresResult End(StopReason stop) => new(Point, Sum, stop, Evaluations);
    }
}
