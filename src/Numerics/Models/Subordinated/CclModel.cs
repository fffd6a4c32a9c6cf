using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Lattices;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Subordinated;

/// <summary>CCL: the limit of BIN in continuous time.</summary>
internal sealed class CclModel : SubordinatedModel
{
    // A price sums dozens of trees, whose errors largely cancel.
    private static readonly Setting<int> ExerciseSteps = EarlyExercise.StepsSetting(100);

    public override string Id => "ccl";

    public override string Summary => "Black-Scholes over a Poisson number of trades: the limit of bin";

    protected override IReadOnlyList<Setting> PricingSettings => [ExerciseSteps];

    protected override int StandardStarts => 4;

    protected override SlicePricer CreatePricer(double[] values, SettingValues settings) =>
        new CclPricer(values[0], values[1], settings.Get(ExerciseSteps));

    protected override SearchAxis IntensityAxis(QuoteSet quotes, SettingValues settings) =>
        Intensities(most: 1e5) with { UpperAdvice = "With so many trades the model is Black-Scholes." };
}
