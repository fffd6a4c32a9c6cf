using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Simulation;

/// <summary>The settings of the Monte Carlo engine, which every model that prices by it declares as its own.</summary>
internal static class MonteCarloSettings
{
    public static Setting<int> Paths { get; } = Setting.Integer("paths", 100_000, 10, 1_000_000_000, "Paths simulated for a price.");

    public static Setting<double> TargetError { get; } =
        Setting.Number("target-error", null, 1e-12, 1e12, "In place of paths: simulate until no price has a larger standard error.");

    public static Setting<bool> Greeks { get; } =
        Setting.Switch("greeks", true, "Whether to simulate the Greeks, which takes two or three times as long.");

    public static IReadOnlyList<Setting> All { get; } = [Paths, TargetError, Greeks];
}
