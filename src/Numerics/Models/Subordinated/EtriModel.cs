using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Subordinated;

/// <summary>
/// ETRI: TRI with an intensity that depends on the price. Theta acts through the step's length, so it belongs to its steps.
/// </summary>
internal sealed class EtriModel : TriModel
{
    private const double LargestTheta = 100;

    private static readonly ParameterInfo Theta = new("theta", "", "Leverage: below 0, trading quickens as the price falls.");

    public override string Id => "etri";

    public override string Summary => "Trinomial tree whose trades quicken as the price falls: fat tails and skew";

    public override IReadOnlyList<ParameterInfo> Parameters => [Sigma1, Intensity, Theta];

    public override IEnumerable<string> Warnings(PricingInput input)
    {
        var steps = input.Settings.Get(Steps);
        var fitted = input.Fit is { } fit ? new SettingValues(fit.Settings).Get(Steps) : steps;
        var mismatch = $"theta was fitted with {fitted} steps, and gives another skew with {steps}. Calibrate with --set steps={steps}.";
        return fitted == steps ? base.Warnings(input) : base.Warnings(input).Append(mismatch);
    }

    protected override SlicePricer CreatePricer(double[] values, SettingValues settings) =>
        new TrinomialPricer(values[0], values[1], values[2], settings.Get(Steps));

    // As in the tree, at most one trade arrives in a step.
    protected override Func<double, double> IntensityByLevel(PricingInput input, double maturity)
    {
        var (intensity, theta, step) = (input.Require(Intensity.Name), input.Require(Theta.Name), maturity / input.Settings.Get(Steps));
        return level => Math.Min(intensity * Math.Exp(theta * Math.Sign(level) * Math.Sqrt(Math.Abs(level) * step)), 1 / step);
    }

    protected override QuoteSearchSpace Space(QuoteSet quotes, CalibrationOptions options)
    {
        var symmetric = base.Space(quotes, options);
        return symmetric with
        {
            Axes = [.. symmetric.Axes, new(-LargestTheta, LargestTheta)],
            StartAt = uniform => [.. symmetric.StartAt(uniform), double.Lerp(-8, 2, uniform[2])],
        };
    }
}
