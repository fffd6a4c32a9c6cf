using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Optimization;

/// <summary>
/// A function to maximise. It gives its value, which is not finite outside its domain, and fills the spans that are not empty.
/// </summary>
/// <param name="curvature">A positive semi-definite stand-in for minus the Hessian, row by row.</param>
internal delegate double SmoothObjective(double[] point, Span<double> gradient, Span<double> curvature);

/// <summary>Where a search ended, and why.</summary>
/// <param name="PromisedGain">What the slope at the point still promises, in the objective's unit.</param>
internal sealed record Optimum(double[] Point, double Value, StopReason Stop, int Iterations, int Evaluations, double PromisedGain);

/// <summary>
/// Maximises over a <see cref="FeasibleRegion"/> by sequential quadratic programming, so an optimum may lie exactly on a bound.
/// The curvature starts from the objective's own stand-in and is improved by BFGS updates. An updated curvature is never trusted
/// to end the search. The tolerances suit a log-likelihood, where a gain of 1/2 is a move of one standard error.
/// </summary>
internal sealed class QuasiNewton
{
    private const double GainTolerance = 1e-12;

    // Below this gain the rounding of a long sum hides progress, so the exact gradient is believed instead.
    private const double VisibleGain = 1e-7;

    // Far from the optimum the curvature changes faster than updates can follow, so the stand-in is used at every step.
    private const double DistantGain = 2;
    private const int MostDistantIterations = 15;

    private const double SufficientShare = 1e-4;
    private const int MostBacktracks = 20;
    private const double LongestStep = 1;

    private readonly SmoothObjective _objective;
    private readonly FeasibleRegion _region;
    private int _evaluations;

    private QuasiNewton(SmoothObjective objective, FeasibleRegion region) => (_objective, _region) = (objective, region);

    /// <param name="start">A point of the region.</param>
    public static Optimum Maximize(
        SmoothObjective objective,
        FeasibleRegion region,
        double[] start,
        int iterationCap,
        CancellationToken cancellation = default) => new QuasiNewton(objective, region).Climb(start, iterationCap, cancellation);

    /// <summary>The BFGS update, with Powell's damping to keep the curvature positive definite.</summary>
    private static Matrix<double> Update(Matrix<double> curvature, Probe from, Probe to)
    {
        var step = to.Point - from.Point;
        var expected = curvature * step;
        var observed = from.Gradient - to.Gradient;
        var (expectedBend, observedBend) = (step * expected, step * observed);
        if (observedBend < 0.2 * expectedBend)
        {
            var weight = 0.8 * expectedBend / (expectedBend - observedBend);
            observed = (weight * observed) + ((1 - weight) * expected);
        }

        return curvature - (expected.OuterProduct(expected) / expectedBend) + (observed.OuterProduct(observed) / (step * observed));
    }

    private Optimum Climb(double[] start, int iterationCap, CancellationToken cancellation)
    {
        var here = Evaluate(start, withCurvature: true);
        Optimum End(StopReason stop, int iterations, double gain) => new([.. here.Point], here.Value, stop, iterations, _evaluations, gain);
        if (!here.IsFinite || start.Length == 0)
        {
            return End(here.IsFinite ? StopReason.Converged : StopReason.NotFinite, 0, 0);
        }

        var curvature = here.Curvature!;
        var valueAtRestart = double.NegativeInfinity;
        for (var iteration = 0; ; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            var step = ProposeStep(here, curvature);
            var gain = (here.Gradient * step) - (step * (curvature * step) / 2);
            var isFresh = here.Curvature is not null;
            var isConverged = isFresh && gain <= 100 * GainTolerance;
            if (isConverged || iteration >= iterationCap)
            {
                return End(isConverged ? StopReason.Converged : StopReason.IterationCap, iteration, gain);
            }

            var isDistant = gain > DistantGain && iteration < MostDistantIterations;
            if (gain > GainTolerance && Search(here, step, gain, isDistant) is { } next)
            {
                curvature = next.Curvature ?? Update(curvature, here, next);
                here = next;
            }
            else if (isFresh || here.Value - valueAtRestart < VisibleGain)
            {
                here = isFresh ? here : Evaluate([.. here.Point], withCurvature: true);
                gain = here.Gradient * ProposeStep(here, here.Curvature!) / 2;
                return End(gain <= VisibleGain ? StopReason.Converged : StopReason.Stalled, iteration, gain);
            }
            else
            {
                here = Evaluate([.. here.Point], withCurvature: true);
                (curvature, valueAtRestart) = (here.Curvature!, here.Value);
            }
        }
    }

    /// <summary>
    /// The best step of the quadratic model. A constraint costs evaluations to linearise, so it joins only when in the way.
    /// </summary>
    private Vector<double> ProposeStep(Probe here, Matrix<double> curvature)
    {
        double[] point = [.. here.Point];
        var constraints = new List<HalfSpace>();
        for (var axis = 0; axis < point.Length; axis++)
        {
            var unit = Vector<double>.Build.Dense(point.Length);
            unit[axis] = 1;
            constraints.Add(new HalfSpace(unit, Math.Min(LongestStep, point[axis] - _region.Lower[axis])));
            constraints.Add(new HalfSpace(-unit, Math.Min(LongestStep, _region.Upper[axis] - point[axis])));
        }

        var waiting = _region.Slacks.ToList();
        while (true)
        {
            var step = QuadraticProgram.Maximize(here.Gradient, curvature, constraints);
            if (waiting.Find(slack => !(slack([.. here.Point + step]) >= 0)) is not { } broken)
            {
                return step;
            }

            waiting.Remove(broken);
            constraints.Add(new HalfSpace(Vector<double>.Build.Dense(_region.Normal(broken, point)), Math.Max(0, broken(point))));
        }
    }

    /// <summary>Backtracks along the step until the objective rises enough; null if it never does.</summary>
    private Probe? Search(Probe here, Vector<double> step, double gain, bool withCurvature)
    {
        var slope = here.Gradient * step;
        var share = 1.0;
        for (var trial = 0; trial < MostBacktracks; trial++)
        {
            var next = _region.Repair([.. here.Point + (share * step)]) is { } point ? Evaluate(point, withCurvature) : null;
            if (next is not { IsFinite: true })
            {
                share /= 4;
                continue;
            }

            var rise = gain < VisibleGain && Math.Abs(next.Value - here.Value) < VisibleGain
                ? (here.Gradient + next.Gradient) * (next.Point - here.Point) / 2
                : next.Value - here.Value;
            if (rise > SufficientShare * share * slope)
            {
                return next;
            }

            // The peak of the parabola through both values and the first slope, kept from the ends of the interval.
            share *= Math.Clamp(share * slope / (2 * ((share * slope) - rise)), 0.1, 0.5);
            if (!(share * slope > GainTolerance))
            {
                break;
            }
        }

        return null;
    }

    private Probe Evaluate(double[] point, bool withCurvature)
    {
        _evaluations++;
        var size = point.Length;
        var gradient = new double[size];
        var curvature = new double[withCurvature ? size * size : 0];
        var value = _objective(point, gradient, curvature);

        // The ridge makes the curvature definite where the objective is flat.
        for (var diagonal = 0; diagonal < curvature.Length; diagonal += size + 1)
        {
            curvature[diagonal] += 1e-8 + (1e-11 * curvature[diagonal]);
        }

        return new Probe(
            Vector<double>.Build.Dense(point),
            value,
            Vector<double>.Build.Dense(gradient),
            withCurvature ? Matrix<double>.Build.Dense(size, size, curvature) : null,
            double.IsFinite(value) && gradient.All(double.IsFinite) && curvature.All(double.IsFinite));
    }

    private sealed record Probe(Vector<double> Point, double Value, Vector<double> Gradient, Matrix<double>? Curvature, bool IsFinite);
}
