using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Equations;

namespace CalGrid.Numerics.Models.LocalVolatility;

/// <summary>A fitted surface as the engines of exotic contracts see it. Its vega is a parallel shift.</summary>
/// <param name="AtSpot">Today's volatility at the spot.</param>
internal sealed record SplineDiffusion(VolatilitySurface Surface, double AtSpot) : Diffusion
{
    public override void Along(double time, ReadOnlySpan<double> levels, ForwardCurve market, Span<double> volatilities) =>
        Surface.Along(time, levels, 1, volatilities);

    public override Diffusion Scaled(double factor) => new SplineDiffusion(Surface.Shifted((factor - 1) * AtSpot), factor * AtSpot);
}
