using System.Numerics;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Models.Levy;

/// <summary>
/// Brownian motion in business time (Geman, Madan and Yor): a pure-jump process X without a drift of its own. Time is in years.
/// A law knows nothing of how its parameters were found.
/// </summary>
internal abstract class LevyLaw
{
    /// <summary>The first four cumulants of X over a year. Those over a time t are t times as large.</summary>
    public abstract (double Mean, double Variance, double Third, double Fourth) Cumulants { get; }

    /// <summary>Null if exp(X) has a mean, as a price must; else the rule that the parameters break.</summary>
    public abstract string? WhyNoMean { get; }

    /// <summary>psi(u), where E exp(iuX) = exp(t psi(u)) after a time t. It has cuts on the imaginary axis only.</summary>
    public abstract Complex Exponent(Complex u);
}

/// <summary>A law whose increments can be drawn exactly.</summary>
internal interface ISampledLaw
{
    double Draw(double time, PathRandom random);
}

/// <summary>A law whose density is known in closed form, so that it can be fitted to returns.</summary>
internal abstract class DensityLaw : LevyLaw, ISampledLaw
{
    /// <summary>The law of X over a time, shifted to have the given mean.</summary>
    public abstract LevyDensity Over(double time, double mean);

    public abstract double Draw(double time, PathRandom random);
}

/// <summary>The density of one increment of a <see cref="DensityLaw"/>.</summary>
internal abstract class LevyDensity : Density
{
    /// <summary>The log density. Unless the span is empty, it receives the derivatives by the law's parameters at a fixed mean.</summary>
    public abstract double LogDensity(double value, Span<double> score);

    public sealed override double LogDensity(double value) => LogDensity(value, []);
}
