using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Lattices;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Diffusions;

/// <summary>What the two baselines share.</summary>
internal abstract class DiffusionModel : SliceModel
{
    protected static readonly Setting<int> Steps = EarlyExercise.StepsSetting();

    protected static readonly SearchAxis VolatilityAxis = new(1e-4, 10);

    protected sealed override IReadOnlyList<Setting> PricingSettings => [Steps];

    protected static ParameterInfo Volatility(string name, string help) => new(name, "a year", help) { Minimum = 0, Maximum = 100 };
}
