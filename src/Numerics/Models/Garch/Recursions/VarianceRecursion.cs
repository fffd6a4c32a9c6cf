using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.Garch.Recursions;

/// <summary>The ways in which a shock moves the variance. Each is a model of the catalog.</summary>
internal enum VarianceKind
{
    Garch,
    Gjr,
    Egarch,
    Aparch,
}

/// <summary>A state as a variance or the reverse, with its derivatives by the argument and by APARCH's power.</summary>
internal readonly record struct Conversion(double Value, double Slope, double ByPower = 0);

/// <summary>The next state, and its derivatives. That by omega is always 1.</summary>
internal readonly record struct RecursionStep(
    double Next,
    double ByState,
    double ByShock,
    double ByAlpha,
    double ByGamma,
    double ByPower = 0,
    double ByAbsoluteMean = 0);

/// <summary>next state = omega + beta * state + news(e), where the state is h, ln h or a power of h. Immutable.</summary>
internal abstract class VarianceRecursion
{
    public abstract Conversion StateOf(double variance);

    public abstract Conversion VarianceOf(double state);

    public abstract RecursionStep Step(double state, double variance, double shock);

    /// <summary>Moves each path's state and variance on by its shock, and keeps the state between a floor and a cap.</summary>
    public abstract void Advance<TLanes>(Span<TLanes> states, Span<TLanes> variances, ReadOnlySpan<TLanes> shocks, double floor, double cap)
        where TLanes : unmanaged, ILanes<TLanes>;

    /// <summary>The share of a change in the state that is expected to last one more step.</summary>
    public abstract double Persistence(ShockLaw shocks);

    public double NextVariance(double variance, double shock) => VarianceOf(Step(StateOf(variance).Value, variance, shock).Next).Value;
}
