namespace CalGrid.Numerics.Charts;

/// <summary>Quantile-quantile plots.</summary>
internal static class QuantileCharts
{
    private const int MostPoints = 300;

    /// <summary>
    /// Sets the integrated hazards of durations against the unit exponential law, which they follow under the right model.
    /// </summary>
    public static Chart OfHazards(string title, IEnumerable<double> hazards)
    {
        double[] sorted = [.. hazards.Order()];

        // Ranks are even on the exponential scale, so the tail keeps all its points and the crowded body is thinned.
        int[] ranks =
        [
            .. Enumerable.Range(0, MostPoints + 1)
                .Select(point => sorted.Length - (int)Math.Round(Math.Pow(sorted.Length, 1 - ((double)point / MostPoints))))
                .Distinct(),
        ];
        double[] expected = [.. ranks.Select(rank => -Math.Log(1 - ((rank + 0.5) / sorted.Length)))];
        Trace[] traces =
        [
            new("", TraceStyle.Points, expected, [.. ranks.Select(rank => sorted[rank])]),
            new("", TraceStyle.Reference, [0, expected[^1]], [0, expected[^1]]),
        ];
        return new Chart(title, "quantile of the unit exponential law", "integrated hazard", traces)
        {
            Note = "Points on the dashed line mean that the law fits. Points above it are waits that are longer than it allows.",
        };
    }
}
