using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Diffusions;

/// <summary>One volatility for every strike and maturity: the baseline that every other quote model should beat.</summary>
internal sealed class BlackScholesModel : DiffusionModel
{
    public override string Id => "black-scholes";

    public override string Summary => "Lognormal prices with one volatility";

    public override IReadOnlyList<ParameterInfo> Parameters { get; } = [Volatility("sigma", "Volatility.")];

    protected override int StandardStarts => 2;

    protected override SlicePricer CreatePricer(double[] values, SettingValues settings) =>
        new CevPricer(values[0], 1, settings.Get(Steps));

    protected override SearchSpace Space(QuoteSet quotes, CalibrationOptions options)
    {
        var volatility = quotes.TypicalVolatility();
        return new([VolatilityAxis], uniform => [volatility * (0.5 + uniform[0])]);
    }
}
