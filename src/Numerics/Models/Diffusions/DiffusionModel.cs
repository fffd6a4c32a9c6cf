using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Pricing.Lattices;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Numerics.Models.Diffusions;

/// <summary>What the two baselines share.</summary>
internal abstract class DiffusionModel : SliceModel
{
    protected static readonly Setting<int> Steps = EarlyExercise.StepsSetting();

    protected static readonly SearchAxis VolatilityAxis = new(1e-4, 10);

    public override IReadOnlyList<ContractKind> Contracts => [ContractKind.European, ContractKind.American, .. DiffusionRoutes.Kinds];

    protected override IReadOnlyList<Setting> PricingSettings => [Steps, .. MonteCarloSettings.All];

    protected static ParameterInfo Volatility(string name, string help) => new(name, "a year", help) { Minimum = 0, Maximum = 100 };
}
