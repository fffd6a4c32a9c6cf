using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Garch.Recursions;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>The returns to fit, with all about them that no specification changes.</summary>
/// <param name="FirstVariance">The variance of the first return, if the user gave it.</param>
internal sealed record GarchSample(double[] Returns, ReturnScale Scale, double YearlyRate, double? FirstVariance)
{
    public double Mean { get; } = Returns.Average();

    public double Variance { get; } = Returns.PopulationVariance();
}

/// <summary>The likelihood of one member of the family. Derivatives run forward through the recursion, one in each vector lane.</summary>
internal sealed class GarchLikelihood : Likelihood
{
    private readonly GarchSample _sample;
    private readonly GarchUnknowns _unknowns;

    /// <summary>The place of each unknown in <see cref="GarchValues"/>.</summary>
    private readonly int[] _slots;

    public GarchLikelihood(GarchSpecification specification, GarchSample sample)
    {
        Specification = specification;
        _sample = sample;
        _unknowns = new GarchUnknowns(specification, sample.Mean, sample.Variance);
        _slots = [.. specification.Slots.Index().Where(slot => slot.Item is not null).Select(slot => slot.Index)];
        Unknowns = [.. specification.Slots.OfType<string>().Select(_unknowns.Describe)];
    }

    public GarchSpecification Specification { get; }

    public override IReadOnlyDictionary<string, string> Choices => Specification.Choices;

    public override IReadOnlyList<Unknown> Unknowns { get; }

    public override int Observations => _sample.Returns.Length;

    public override IReadOnlyList<Constraint> Constraints
    {
        get
        {
            var stationary = new Constraint("persistence <= 1", parameters => 1 - Dynamics(parameters).Persistence);
            var positive = new Constraint("alpha + gamma >= 0", parameters => Values(parameters).Alpha + Values(parameters).Gamma);
            return Specification.Variance switch
            {
                VarianceKind.Egarch => [],
                VarianceKind.Gjr => [positive, stationary],
                _ => [stationary],
            };
        }
    }

    public override double[] Start(Func<double> position)
    {
        var start = _unknowns.Start(position);
        return Array.ConvertAll(_slots, slot => start[slot]);
    }

    // The normal law is the limit of each of the others: nu or shape without end, or no jumps.
    public override Nesting NestingIn(Likelihood wider) =>
        Specification == ((GarchLikelihood)wider).Specification with { Shocks = ShockKind.Normal } ? Nesting.Boundary : Nesting.None;

    public GarchDynamics Dynamics(double[] parameters) => new(Specification, Values(parameters), _sample.Scale, _sample.YearlyRate);

    /// <summary>The variance of the step after the sample.</summary>
    public double NextVariance(double[] parameters) => Filter(Dynamics(parameters), []).NextVariance;

    public override double Evaluate(double[] parameters, Span<double> gradient, Span<double> outerProducts)
    {
        if (Specification is (VarianceKind.Garch, ShockKind.Normal, MeanKind.Constant)
            && EvaluatePlain(parameters, gradient, outerProducts) is { } plain)
        {
            return plain;
        }

        var products = new Slopes[outerProducts.IsEmpty ? 0 : GarchValues.Count];
        var (value, slopes, _) = Filter(Dynamics(parameters), products);
        for (var row = 0; row < gradient.Length; row++)
        {
            gradient[row] = slopes[_slots[row]];
            for (var column = 0; !outerProducts.IsEmpty && column < _slots.Length; column++)
            {
                outerProducts[(row * _slots.Length) + column] = products[_slots[row]][_slots[column]];
            }
        }

        return value;
    }

    /// <summary>The derivatives of the next state that do not pass through the last state or shock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Slopes Direct(in RecursionStep step, double state, GarchDynamics dynamics) => new(
        Vector256.Create(0, 1, step.ByAlpha, state),
        Vector256.Create(
            step.ByGamma,
            step.ByPower,
            step.ByAbsoluteMean * dynamics.AbsoluteMean.ByFirst,
            step.ByAbsoluteMean * dynamics.AbsoluteMean.BySecond));

    private double? EvaluatePlain(double[] parameters, Span<double> gradient, Span<double> outerProducts)
    {
        var (state, slopes) = FirstState(Dynamics(parameters));
        var first = (state, Vector256.Create(slopes[0], slopes[1], slopes[2], slopes[3]));
        var result =
            PlainGarchKernel.Evaluate(_sample, Values(parameters), first, MemoryMarshal.Cast<double, Vector256<double>>(outerProducts));
        if (!gradient.IsEmpty)
        {
            result?.Gradient.CopyTo(gradient);
        }

        return result?.Value;
    }

    private GarchValues Values(double[] parameters)
    {
        var slots = new double[GarchValues.Count];
        for (var index = 0; index < parameters.Length; index++)
        {
            slots[_slots[index]] = parameters[index];
        }

        return GarchValues.Of(slots);
    }

    /// <summary>
    /// The state of the first step. Before the sample, h and e^2 are the mean squared residual and e has either sign,
    /// which for GARCH is the convention of the benchmark of Fiorentini, Calzolari and Panattoni (1996).
    /// </summary>
    private (double State, Slopes Slopes) FirstState(GarchDynamics dynamics)
    {
        var recursion = dynamics.Recursion;
        if (_sample.FirstVariance is { } given)
        {
            return (recursion.StateOf(given).Value, recursion.StateOf(given).ByPower * Slopes.OfPower);
        }

        var bias = Specification.Mean == MeanKind.Constant ? dynamics.Mean.Constant - _sample.Mean : 0;
        var variance = _sample.Variance + (bias * bias);
        var before = recursion.StateOf(variance);
        var beforeSlopes = (2 * bias * before.Slope * Slopes.OfMean) + (before.ByPower * Slopes.OfPower);
        (double State, Slopes Slopes) After(double shock)
        {
            var step = recursion.Step(before.Value, variance, shock);
            return (
                step.Next,
                (step.ByState * beforeSlopes) + (step.ByShock * bias / shock * Slopes.OfMean) + Direct(step, before.Value, dynamics));
        }

        var (rise, fall) = (After(Math.Sqrt(variance)), After(-Math.Sqrt(variance)));
        return (0.5 * (rise.State + fall.State), 0.5 * (rise.Slopes + fall.Slopes));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Value, Slopes Gradient, double NextVariance) Filter(GarchDynamics dynamics, Span<Slopes> outerProducts)
    {
        var (recursion, shocks, mean) = (dynamics.Recursion, dynamics.Shocks, dynamics.Mean);
        var range = VarianceRange.Around(_sample.Variance);
        var (floor, cap) = (recursion.StateOf(range.Floor), recursion.StateOf(range.Cap));
        var hasPremium = Specification.Mean == MeanKind.Premium;
        var (state, stateSlopes) = FirstState(dynamics);
        var sum = 0.0;
        var gradient = default(Slopes);
        foreach (var value in _sample.Returns)
        {
            if (state < floor.Value || state > cap.Value)
            {
                var bound = state < floor.Value ? floor : cap;
                state = bound.Value;
                stateSlopes = bound.ByPower * Slopes.OfPower;
            }

            var variance = recursion.VarianceOf(state);
            var varianceSlopes = (variance.Slope * stateSlopes) + (variance.ByPower * Slopes.OfPower);
            var shock = value - mean.Constant;
            var shockSlopes = -1 * Slopes.OfMean;
            if (hasPremium)
            {
                var deviation = Math.Sqrt(variance.Value);
                shock = value - mean.At(variance.Value);
                shockSlopes = (-deviation * Slopes.OfMean) + ((mean.Convexity - (0.5 * mean.Premium / deviation)) * varianceSlopes);
            }

            var term = shocks.At(shock, variance.Value);
            var score = (term.ByShock * shockSlopes) + (term.ByVariance * varianceSlopes) + Slopes.OfShocks(term.ByFirst, term.BySecond);
            sum += term.LogDensity;
            gradient += score;
            if (!outerProducts.IsEmpty)
            {
                Slopes.AddOuterProduct(score, outerProducts);
            }

            var step = recursion.Step(state, variance.Value, shock);
            stateSlopes = (step.ByState * stateSlopes) + (step.ByShock * shockSlopes) + Direct(step, state, dynamics);
            state = step.Next;
        }

        return (sum, gradient, recursion.VarianceOf(Math.Clamp(state, floor.Value, cap.Value)).Value);
    }
}
