using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Subordinated;

/// <summary>BIN: binomial trees in trading time.</summary>
internal sealed class BinModel : SubordinatedModel
{
    private static readonly Setting<InnerSteps> Inner = Setting.Choice(
        "inner", InnerSteps.N, "Steps of the tree for k trades: n, or n * k for the n-squared tree.");

    public override string Id => "bin";

    public override string Summary => "Binomial trees in trading time, weighted by the number of trades";

    protected override IReadOnlyList<Setting> PricingSettings => [Steps, Inner];

    protected override int StandardStarts => 8;

    protected override SlicePricer CreatePricer(double[] values, SettingValues settings) =>
        new BinomialPricer(values[0], values[1], settings.Get(Steps), settings.Get(Inner));
}
