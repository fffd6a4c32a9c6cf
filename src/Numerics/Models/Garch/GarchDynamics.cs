using System.Runtime.CompilerServices;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Garch.Recursions;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>The expected return of a step: constant + premium * sqrt(h) - convexity * h.</summary>
internal readonly record struct MeanEquation(double Constant, double Premium, double Convexity)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double variance) => Constant + (Premium * Math.Sqrt(variance)) - (Convexity * variance);
}

/// <summary>The least and greatest h. A recursion is clamped to it, so that no run of shocks overflows or collapses it.</summary>
internal readonly record struct VarianceRange(double Floor, double Cap)
{
    /// <summary>The range for fitting and filtering: relative to the data, and so wide that only degenerate fits meet it.</summary>
    public static VarianceRange Around(double sampleVariance) => new(1e-8 * sampleVariance, 1e8 * sampleVariance);

    public double Clamp(double variance) => Math.Clamp(variance, Floor, Cap);
}

/// <summary>A member of the family with its parameters: return = mean(h) + e, e from the shock law, and h from the recursion.</summary>
internal sealed class GarchDynamics
{
    /// <param name="yearlyRate">The rate that mean=premium adds to its excess return.</param>
    public GarchDynamics(GarchSpecification specification, GarchValues values, ReturnScale scale, double yearlyRate)
    {
        Shocks = specification.CreateShocks(values);
        AbsoluteMean = specification.Variance == VarianceKind.Egarch ? Shocks.AbsoluteMean : default;
        Recursion = specification.CreateRecursion(values, AbsoluteMean.Value);
        Mean = specification.Mean == MeanKind.Constant
            ? new MeanEquation(values.Mean, 0, 0)
            : new MeanEquation(yearlyRate / (scale.StepsPerYear * scale.Fraction), values.Mean, scale.Fraction / 2);
    }

    public MeanEquation Mean { get; }

    public ShockLaw Shocks { get; }

    public VarianceRecursion Recursion { get; }

    /// <summary>The E|z| that the recursion uses, with its derivatives; zero unless it is EGARCH.</summary>
    public (double Value, double ByFirst, double BySecond) AbsoluteMean { get; }

    public double Persistence => Recursion.Persistence(Shocks);
}
