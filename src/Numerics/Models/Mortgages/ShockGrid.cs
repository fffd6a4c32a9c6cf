using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Models.Mortgages;

/// <summary>Evenly spaced shocks to the short rate, one of which is 0.</summary>
internal readonly record struct ShockGrid(double Step, int Below, int Above)
{
    private const int MostShocks = 401;
    private const double LargestShock = 0.25;

    public int Count => Below + Above + 1;

    public double this[int node] => Math.Round((node - Below) * Step, 12);

    /// <exception cref="InputException">The grid is too wide.</exception>
    public ShockGrid Checked() => Step * Math.Max(Below, Above) <= LargestShock && Count <= MostShocks
        ? this
        : throw new InputException(
            $"A grid has at most {MostShocks} shocks, as decimals within {LargestShock}, "
            + $"but has {Count} up to {Step * Math.Max(Below, Above):G6}.");

    /// <summary>The grid on which a user's flows are given.</summary>
    /// <param name="scenarios">By rising shock.</param>
    /// <exception cref="InputException">The shocks are no such grid.</exception>
    public static ShockGrid Of(IReadOnlyList<ScenarioFlows> scenarios)
    {
        var below = scenarios.Count(scenario => scenario.Shock < 0);
        var grid = new ShockGrid((scenarios[^1].Shock - scenarios[0].Shock) / (scenarios.Count - 1), below, scenarios.Count - below - 1);
        return grid is { Step: >= 1e-5, Below: > 0, Above: > 0 }
            && scenarios.Index().All(node => Math.Abs(node.Item.Shock - grid[node.Index]) < 1e-4 * grid.Step)
            ? grid.Checked()
            : throw new InputException(
                "Cash flows are given for the shock 0 alone, or for evenly spaced shocks with 0 between others, but are given for "
                + $"{string.Join(", ", scenarios.Take(20).Select(scenario => $"{scenario.Shock:G6}"))}.");
    }

    /// <summary>The central differences at the shock 0, over the price.</summary>
    public (double Duration, double Convexity) Risk(IReadOnlyList<double> prices) => (
        (prices[Below - 1] - prices[Below + 1]) / (2 * Step * prices[Below]),
        (prices[Below - 1] + prices[Below + 1] - (2 * prices[Below])) / (Step * Step * prices[Below]));
}
