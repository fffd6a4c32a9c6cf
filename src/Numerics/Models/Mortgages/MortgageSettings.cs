using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.Mortgages;

/// <summary>The slower method that is set beside Levin's.</summary>
internal enum AccurateMode
{
    None,

    /// <summary>Backward induction without burnout, and simulation with it.</summary>
    Auto,
    MonteCarlo,

    /// <summary>Levin's method, corrected by its error on the pool with its burnout frozen (section 9).</summary>
    ControlVariate,
}

/// <summary>The settings of a valuation of pools.</summary>
internal static class MortgageSettings
{
    public static Setting<double> GridStep { get; } = Setting.Number("grid-step", 0.005, 1e-4, 0.05, "The distance between shocks.");

    public static Setting<int> GridHalf { get; } = Setting.Integer("grid-half", 8, 1, 200, "The shocks on each side of zero.");

    public static Setting<AccurateMode> Accurate { get; } = Setting.Choice(
        "accurate", AccurateMode.None, "A slower method to show beside Levin's. auto is induction without burnout, simulation with it.");

    public static Setting<int> Paths { get; } = Setting.Integer("paths", 8192, 64, 10_000_000, "Paths of a simulation.");

    public static Setting<bool> NonTraded { get; } =
        Setting.Switch("non-traded", false, "Whether to add the risk from the speed of prepayment, the volatility and the spread.");

    public static Setting<double> SpeedVolatility { get; } =
        Setting.Number("speed-volatility", 0.2, 0, 10, "The yearly volatility of the speed, as a share of itself.");

    public static Setting<double> SigmaVolatility { get; } =
        Setting.Number("sigma-volatility", 0.15, 0, 10, "The yearly volatility of sigma, as a share of itself.");

    public static Setting<double> SpreadVolatility { get; } =
        Setting.Number("spread-volatility", 0.0015, 0, 0.1, "The yearly volatility of the spread.");

    public static Setting<double> Oas { get; } =
        Setting.Number("oas", null, -0.2, 0.5, "The option-adjusted spread of a pool that gives neither one nor a price.");

    public static Setting<double> Turnover { get; } =
        Setting.Number(
            "turnover", 0.06, 0, 1, "The yearly share that is prepaid whatever rates do. A pool may give its own, as of all below.");

    public static Setting<double> Refinance { get; } =
        Setting.Number("refinance", 0.45, 0, 1, "The further share that is prepaid when refinancing pays most.");

    public static Setting<double> MortgageSpread { get; } =
        Setting.Number("mortgage-spread", 0.012, -0.1, 0.1, "The rate of a new mortgage less the ten-year zero rate.");

    public static Setting<double> Midpoint { get; } =
        Setting.Number("midpoint", 0.0125, -0.1, 0.1, "The saving at which refinancing runs at half its full speed.");

    public static Setting<double> Width { get; } =
        Setting.Number("width", 0.004, 1e-4, 0.1, "The change of that saving over which refinancing picks up.");

    public static Setting<double> Burnout { get; } =
        Setting.Number("burnout", 0, 0, 20, "The power of the surviving share of loans by which refinancing slows.");

    public static Setting<double> SpeedMultiplier { get; } =
        Setting.Number("speed-multiplier", 1, 0, 10, "What all prepayment is multiplied by.");

    public static IReadOnlyList<Setting> All { get; } =
    [
        GridStep, GridHalf, Accurate, Paths, NonTraded, SpeedVolatility, SigmaVolatility, SpreadVolatility,
        Oas, Turnover, Refinance, MortgageSpread, Midpoint, Width, Burnout, SpeedMultiplier,
    ];
}
