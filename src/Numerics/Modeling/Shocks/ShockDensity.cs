using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Modeling;

/// <summary>The density of a mean plus one shock.</summary>
/// <param name="variance">The h of the shock.</param>
internal sealed class ShockDensity(ShockLaw shocks, double mean, double variance) : Density
{
    public override double Mean => mean;

    public override double Variance => shocks.TotalVariance(variance);

    public override double LogDensity(double value) => shocks.At(value - mean, variance).LogDensity;

    public override double Cumulative(double value) => shocks.Cumulative(value - mean, variance);

    public override double Draw(PathRandom random) => mean + shocks.Draw(random, variance, tilt: 0);
}
