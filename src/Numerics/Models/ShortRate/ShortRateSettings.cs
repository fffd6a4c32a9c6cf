using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>The drift under which payoffs are priced.</summary>
internal enum PricingDrift
{
    /// <summary>The model's own.</summary>
    Model,

    /// <summary>That of a traded asset: the rate less the dividend yield, times the price (eq. 3).</summary>
    Asset,
}

/// <summary>The settings of every short-rate model.</summary>
internal static class ShortRateSettings
{
    public static Setting<DensityMethod> Method { get; } = Setting.Choice(
        "method", DensityMethod.Auto, "The transition density: exact, Euler's, or the series to an order. auto is exact, or else k2.");

    public static Setting<ReturnUnit> Unit { get; } =
        Setting.Choice("unit", ReturnUnit.Auto, "Whether the file's rates are decimal fractions or percentages.");

    public static Setting<double> StepsPerYear { get; } =
        Setting.Number("steps-per-year", null, 0.1, 1e8, "Observations in a year; by default told from the dates, or else 252.");

    public static Setting<int> Substeps { get; } = Setting.Integer(
        "substeps", null, 1, Horizon.MostSteps, "For prices: the steps of the series to a maturity; by default as many as it needs.");

    public static Setting<PricingDrift> Drift { get; } = Setting.Choice(
        "drift", PricingDrift.Model, "For prices: the model's own drift, or that of a traded asset with the model's volatility.");

    public static IReadOnlyList<Setting> All { get; } = [Method, Unit, StepsPerYear, Substeps, Drift, .. EstimationSettings.All];
}
