using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Equations;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Diffusions;

/// <summary>Cox's constant elasticity of variance: the volatility rises as the price falls.</summary>
internal sealed class CevModel : DiffusionModel
{
    // Index options ask for an alpha well below 0. Above 1 the discounted price is no longer a martingale.
    private const double LeastAlpha = -20;

    public override string Id => "cev";

    public override string Summary => "Constant elasticity of variance";

    public override IReadOnlyList<ParameterInfo> Parameters { get; } =
    [
        Volatility("sigma0", "Volatility at the spot."),
        new("alpha", "", "The price's noise grows as its power alpha: 1 is lognormal, 0 is normal.") { Minimum = LeastAlpha, Maximum = 1 },
    ];

    protected override int StandardStarts => 3;

    protected override SlicePricer CreatePricer(double[] values, SettingValues settings) =>
        new CevPricer(values[0], values[1], settings.Get(Steps));

    protected override QuoteSearchSpace Space(QuoteSet quotes, CalibrationOptions options)
    {
        var volatility = quotes.TypicalVolatility();
        return new([VolatilityAxis, new(LeastAlpha, 1)], uniform => [volatility * (0.8 + (0.4 * uniform[1])), 1 - (5 * uniform[0])]);
    }

    protected override IPriceBatch ExoticBatch(SlicePricer pricer, PricingInput input) =>
        DiffusionRoutes.For(new PowerDiffusion(pricer.Volatility, ((CevPricer)pricer).Alpha, input.Market.Spot), input);
}
