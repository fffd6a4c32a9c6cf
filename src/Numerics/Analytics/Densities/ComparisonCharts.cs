using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Analytics;

/// <summary>Draws a comparison of density models.</summary>
internal static class ComparisonCharts
{
    /// <summary>Each model's gaps to the best, over the instruments.</summary>
    public static Chart Gaps(IEnumerable<DensityScore> scores)
    {
        var gaps =
            from rivals in scores.GroupBy(score => score.Instrument)
            from score in rivals
            group score.MeanLogScore - rivals.Max(rival => rival.MeanLogScore) by score.Model into model
            select Trace.Cumulative(model.Key, model);
        return new Chart("Distance from the best model", "log score less the best", "share of instruments at or below", [.. gaps])
        {
            Note = "A model whose curve keeps to the right is never far from the best.",
        };
    }

    /// <summary>The charts that set the models of one instrument side by side.</summary>
    public static IEnumerable<Chart> Rivals(IReadOnlyList<DensityScore> rivals)
    {
        var best = rivals.MaxBy(score => score.MeanLogScore)!;
        double[] x = [.. best.Running.Select(point => point.Time is { } time ? Chart.TimeOf(time) : point.Observations)];
        var lines = rivals.Select(score => new Trace(
            score.Model, TraceStyle.Line, x, [.. score.Running.Zip(best.Running, (own, other) => own.LogScore - other.LogScore)]));
        yield return new Chart($"Log score gathered, less that of {best.Model}", "step", "sum of log densities", [.. lines])
        {
            IsOverTime = best.Running[0].Time is not null,
            Note = "A steady slope is a lasting difference; a jump is one event.",
        };

        if (rivals.Any(score => score.Starts is not null))
        {
            yield return DensityCharts.Starts(
                best.Instrument, rivals.Select(score => (score.Model, score.MeanLogScore, score.Starts?.LogScores ?? [])));
        }
    }
}
