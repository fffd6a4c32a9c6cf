using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Equations;

namespace CalGrid.Numerics.Models.SmileSurface;

/// <summary>A <see cref="PriceMap"/> with W = 0 at the spot of its fit. Another spot is another W, so the surface stays fixed.</summary>
/// <param name="Speed">A factor on the volatility, for vega: the model's clock runs faster by its square.</param>
internal sealed record AnchoredMap(PriceMap Map, double Anchor, double Speed = 1) : Diffusion
{
    private readonly Lazy<PriceCurve> _today = new(() => Map.At(0));

    public double ClockAt(double time) => Speed * Speed * time;

    /// <summary>W today, at a spot.</summary>
    public double StartAt(double spot) => _today.Value.Invert(spot / Anchor);

    public double VolatilityAt(double spot) => Speed * _today.Value.LocalVolatility(StartAt(spot));

    public override void Along(double time, ReadOnlySpan<double> levels, ForwardCurve market, Span<double> volatilities)
    {
        var (curve, unit) = (time == 0 ? _today.Value : Map.At(ClockAt(time)), Anchor * market.Forward(time) / market.Spot);
        for (var node = 0; node < levels.Length; node++)
        {
            volatilities[node] = Speed * curve.LocalVolatility(curve.Invert(levels[node] / unit));
        }
    }

    public override Diffusion Scaled(double factor) => this with { Speed = Speed * factor };
}
