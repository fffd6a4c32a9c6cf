using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Estimation;

/// <summary>The settings of the likelihood engine, which every model that uses it declares as its own.</summary>
internal static class EstimationSettings
{
    public static Setting<int> Grid { get; } =
        Setting.Integer("grid", 32, 1, 1_000_000, "Starting points at which the likelihood of each specification is evaluated.");

    public static Setting<int> Starts { get; } =
        Setting.Integer("starts", 3, 1, 100_000, "How many of the best grid points are climbed to an optimum.");

    public static Setting<int> Iterations { get; } = Setting.Integer("iterations", 500, 1, 1_000_000, "The cap on the steps of one climb.");

    public static Setting<bool> Profiles { get; } =
        Setting.Switch(
            "profiles", false, "Whether to profile the likelihood over each parameter, for intervals that need not be symmetric.");

    public static IReadOnlyList<Setting> All { get; } = [Grid, Starts, Iterations, Profiles];
}
