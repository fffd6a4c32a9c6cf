using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>The settings of the family.</summary>
internal static class GarchSettings
{
    public static Setting<ShockKind> Shocks { get; } =
        Setting.Choice("shocks", ShockKind.Normal, "The law of the shocks. Give several to choose by BIC.") with { TakesList = true };

    public static Setting<MeanKind> Mean { get; } =
        Setting.Choice("mean", MeanKind.Constant, "A constant mean, or one that pays for volatility. Give both to choose by BIC.") with
        {
            TakesList = true,
        };

    public static Setting<double> Rate { get; } =
        Setting.Number("rate", 0, -1, 1, "The yearly interest rate, less dividends, over the history; used by mean=premium.");

    public static Setting<MeasureKind> Measure { get; } =
        Setting.Choice("measure", MeasureKind.Esscher, "The martingale measure under which options are priced.");

    public static IReadOnlyList<Setting> All { get; } = [Shocks, Mean, Rate, Measure, .. ReturnScale.Settings];
}
