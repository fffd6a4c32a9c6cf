using System.Numerics.Tensors;
using CalGrid.Numerics.Computing;

namespace CalGrid.Numerics.Optimization;

/// <summary>ln E exp(l . (g - C)) at some multipliers l, with its gradient, model less market, and its Hessian, row by row.</summary>
internal sealed record DualPoint(double Value, double[] Errors, double[] Curvature);

/// <summary>How closely each price is to be met.</summary>
/// <param name="Variances">w: a price then misses by w times its multiplier. Zero is exact.</param>
/// <param name="HalfSpreads">How far a price may miss at no cost.</param>
internal sealed record DualPenalty(double[] Variances, double[] HalfSpreads)
{
    public double At(double[] multipliers) =>
        multipliers.Select((own, axis) => (0.5 * Variances[axis] * own * own) + (HalfSpreads[axis] * Math.Abs(own))).Sum();

    /// <summary>The variances, but infinite for a price that lies inside its spread and so holds the measure nowhere.</summary>
    public double[] Binding(double[] multipliers) =>
        [.. multipliers.Select((own, axis) => own == 0 && HalfSpreads[axis] > 0 ? double.PositiveInfinity : Variances[axis])];

    /// <summary>Lets every price miss by about a thousandth of its payoff's size, which shows the ones that cannot be met.</summary>
    public DualPenalty Softened(double[] scales) =>
        this with { Variances = [.. Variances.Zip(scales, (variance, scale) => Math.Max(variance, 1e-6 * scale * scale))] };
}

/// <summary>Where the search for the multipliers ended.</summary>
/// <param name="IsInfeasible">Whether it was proved that no measure meets the prices.</param>
internal sealed record DualSolution(double[] Multipliers, DualPoint Point, int Steps, bool HasConverged, bool IsInfeasible)
{
    /// <summary>The relative entropy of the tilted measure from the prior.</summary>
    public double Entropy => Math.Max(TensorPrimitives.Dot<double>(Multipliers, Point.Errors) - Point.Value, 0);
}

/// <summary>
/// Finds the measure of least relative entropy that meets some prices, by damped Newton steps on the convex dual
/// W(l) = ln E exp(l . (g - C)) + sum of w l^2 / 2 + h |l|. Values and derivatives are computations, so they may be sharded.
/// </summary>
/// <param name="Scales">The size of each payoff, for the damping and the accuracy.</param>
/// <param name="Floor">No entropy exceeds minus this, so without soft prices a W below it proves that they cannot be met.</param>
internal sealed record EntropyDual(
    Func<double[], Computation<double>> Value,
    Func<double[], Computation<DualPoint>> Expand,
    DualPenalty Penalty,
    double[] Scales,
    double Floor)
{
    private const int MostSteps = 200;
    private const double Accuracy = 1e-13;
    private const double RoughAccuracy = 1e-9;
    private const double FirstDamping = 1e-6;
    private const double LeastDamping = 1e-15;
    private const double MostDamping = 1e6;

    // A gain this small cannot be told from the rounding of W, and the quadratic model is then exact anyway.
    private const double UnmeasurableGain = 1e-11;

    public Computation<DualSolution> Minimise(double[] start) => Continue(new State(start, FirstDamping, 0, double.PositiveInfinity));

    private Computation<DualSolution> Continue(State state) =>
        Expand(state.Multipliers)
            .Then(point =>
            {
                var residual = Residual(state.Multipliers, point);
                var hasConverged =
                    residual <= Accuracy || (residual <= RoughAccuracy && residual > 0.5 * state.Residual && state.Damping <= 1e-12);
                var isInfeasible =
                    !Array.Exists(Penalty.Variances, variance => variance > 0)
                    && point.Value + Penalty.At(state.Multipliers) < Floor - 1e-9;
                return hasConverged || isInfeasible || state.Steps == MostSteps
                    ? Computation.Done(
                        new DualSolution(state.Multipliers, point, state.Steps, !isInfeasible && residual <= RoughAccuracy, isInfeasible))
                    : Try(state with { Residual = residual }, point);
            });

    private Computation<DualSolution> Try(State state, DualPoint point)
    {
        if (state.Damping > MostDamping)
        {
            return Computation.Done(new DualSolution(state.Multipliers, point, state.Steps, state.Residual <= RoughAccuracy, false));
        }

        var trial = Step(state, point);
        var promised = Promise(state.Multipliers, trial, point);
        State Next(double factor) => new(trial, Math.Max(state.Damping * factor, LeastDamping), state.Steps + 1, state.Residual);
        return Math.Abs(promised) < UnmeasurableGain ? Continue(Next(0.01)) : Value(trial).Then(value =>
        {
            var kept = (point.Value + Penalty.At(state.Multipliers) - value - Penalty.At(trial)) / promised;
            return promised > 0 && kept > 0.01
                ? Continue(Next(kept > 0.7 ? 0.1 : kept > 0.3 ? 1 : 3))
                : Try(state with { Damping = 10 * state.Damping }, point);
        });
    }

    private double[] Step(State state, DualPoint point)
    {
        var size = Scales.Length;
        double[] curvature = [.. point.Curvature];
        double[] slope = [.. point.Errors.Select((error, axis) => error + (Penalty.Variances[axis] * state.Multipliers[axis]))];
        for (var axis = 0; axis < size; axis++)
        {
            ref var own = ref curvature[(axis * size) + axis];
            own = (Math.Abs(own) * (1 + 1e-12)) + Penalty.Variances[axis] + (state.Damping * Scales[axis] * Scales[axis]);
        }

        return new KinkedQuadratic(curvature, slope, Penalty.HalfSpreads, state.Multipliers).Minimise();
    }

    private double Promise(double[] from, double[] to, DualPoint point)
    {
        double[] move = [.. to.Zip(from, (after, before) => after - before)];
        var bend = move.Select(
            (own, axis) => own * TensorPrimitives.Dot<double>(point.Curvature.AsSpan(axis * move.Length, move.Length), move));
        return Penalty.At(from) - Penalty.At(to) - TensorPrimitives.Dot<double>(point.Errors, move) - (bend.Sum() / 2);
    }

    // The largest slope of W that a move could still use.
    private double Residual(double[] multipliers, DualPoint point) => multipliers.Select((own, axis) =>
    {
        var (slope, kink) = (point.Errors[axis] + (Penalty.Variances[axis] * own), Penalty.HalfSpreads[axis]);
        return (own == 0 ? Math.Max(Math.Abs(slope) - kink, 0) : Math.Abs(slope + (Math.Sign(own) * kink))) / Scales[axis];
    }).Max();

    private sealed record State(double[] Multipliers, double Damping, int Steps, double Residual);
}
