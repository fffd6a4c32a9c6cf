using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.Libor;

/// <summary>How a deal is priced.</summary>
internal enum LiborEngine
{
    /// <summary>Caps and floors by their formula, and swaptions as for <see cref="Regression"/>.</summary>
    Auto,

    /// <summary>An exercise rule is learnt on some paths and priced on others, which gives a lower bound.</summary>
    Regression,

    /// <summary>Carr and Yang's Markov chain in the terminal bond.</summary>
    Chain,

    /// <summary>Black's formula, for deals without early exercise.</summary>
    Formula,
}

/// <summary>The numeraire of a simulation.</summary>
internal enum LiborMeasure
{
    /// <summary>The bank account that is rolled from one reset to the next.</summary>
    Spot,

    /// <summary>The bond that ends with the deal.</summary>
    Terminal,
}

/// <summary>The errors whose squares a calibration minimises.</summary>
internal enum RateQuoteLoss
{
    Volatility,
    Price,
}

/// <summary>The settings of the Libor market model.</summary>
internal static class LiborSettings
{
    public static Setting<int> Factors { get; } =
        Setting.Integer("factors", null, 1, 2, "The factors to fit; by default 2, unless 1 fits as well.");

    public static Setting<RateQuoteLoss> Loss { get; } =
        Setting.Choice("loss", RateQuoteLoss.Volatility, "The errors whose squares are minimised.");

    public static Setting<double> Accrual { get; } =
        Setting.Number("accrual", 0.25, 0.08, 1, "The years between resets, for both legs of a swap.");

    public static Setting<double> Forward { get; } =
        Setting.Number("forward", null, 1e-6, 1, "In place of a curve: the simple forward rate of the first period.");

    public static Setting<double> ForwardSlope { get; } =
        Setting.Number("forward-slope", 0, -0.1, 0.1, "What that rate rises by for each year until it fixes.");

    public static Setting<LiborEngine> Engine { get; } = Setting.Choice(
        "engine", LiborEngine.Auto, "auto is the formula for caps, and simulation with a regression rule for swaptions.");

    public static Setting<LiborMeasure> Measure { get; } =
        Setting.Choice("measure", LiborMeasure.Spot, "The numeraire of the paths. terminal fails on long deals of high volatility.");

    public static Setting<int> Paths { get; } = Setting.Integer("paths", 100_000, 1000, 100_000_000, "Paths on which a deal is priced.");

    public static Setting<int> Cells { get; } = Setting.Integer("cells", 100, 2, 400, "The chain's states on each date.");

    public static IReadOnlyList<Setting> All { get; } = [Factors, Loss, Accrual, Forward, ForwardSlope, Engine, Measure, Paths, Cells];
}
