using System.Numerics;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.Ctrw;

/// <summary>The laws that a wait between trades may follow.</summary>
internal enum WaitKind
{
    Exponential,
    Weibull,
    MittagLeffler,
}

/// <summary>A log density, and its derivatives by the law's scale and shape.</summary>
internal readonly record struct WaitTerm(double LogDensity, double ByScale, double ByShape);

/// <summary>How long the running wait may have lasted so far, and the probability of that.</summary>
internal readonly record struct PossibleAge(double Seconds, double Probability);

/// <summary>The law of the seconds between two trades. Immutable.</summary>
internal abstract class WaitLaw
{
    /// <summary>How much narrower than a Poisson count the count of trades can be, which the inversion must resolve.</summary>
    public virtual double Regularity => 1;

    /// <summary>A shape of 1 makes either family exponential.</summary>
    public static WaitLaw Of(WaitKind kind, double scale, double shape) =>
        kind == WaitKind.MittagLeffler && shape != 1 ? new MittagLefflerWaits(scale, shape) : new WeibullWaits(scale, shape);

    public abstract WaitTerm At(double wait);

    /// <summary>G(t): the probability that a wait exceeds a time.</summary>
    public abstract double Survival(double time);

    /// <summary>f(s): the Laplace transform of the density, for Re s &gt; 0.</summary>
    public abstract Complex Transform(Complex s);

    /// <summary>g(s): the same for what remains of the running wait.</summary>
    public abstract Func<Complex, Complex> ResidualTransform(IReadOnlyList<PossibleAge> ages);

    /// <summary>Draws what remains of a wait that has lasted <paramref name="age"/>.</summary>
    public abstract double Draw(RandomStream random, double age);

    /// <summary>About how many trades a time holds.</summary>
    public abstract double TypicalCount(double time);
}
