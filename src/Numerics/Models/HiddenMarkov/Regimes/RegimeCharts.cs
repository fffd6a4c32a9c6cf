using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>The charts of a fit of experts: its regimes under the returns (the paper's Figure 6), and where its starts ended.</summary>
internal static class RegimeCharts
{
    /// <param name="filter">It stands before the step <paramref name="start"/>.</param>
    public static Chart Regimes(RegimeFilter filter, double[] noise, ReturnSample sample, int start)
    {
        var probabilities = filter.Forecasts(sample, start).Select(_ => filter.RegimeProbabilities).ToList();
        var x = DensityCharts.Positions(sample, start);
        var traces = noise.Select((sigma, regime) =>
            new Trace($"expert {regime + 1}, sigma {sigma:G3}", TraceStyle.Stacked, x, probabilities.ConvertAll(step => step[regime])));
        return DensityCharts.OverTime("Probability of each regime, forecast one step ahead", "probability", sample, [.. traces]);
    }

    public static Chart Starts(SearchDiagnostics search)
    {
        var isScored = search.TestScores is not null;
        Trace Points(string name, Func<StartReport, bool> belongs)
        {
            var starts = search.Starts.Where(belongs).ToList();
            return new(
                name,
                TraceStyle.Points,
                [.. starts.Select(start => start.LogLikelihood)],
                [.. starts.Select(start => start.TestScore ?? start.Iterations)]);
        }

        return new Chart(
            "Where the starts ended",
            "training log-likelihood",
            isScored ? "test score" : "iterations",
            [Points("sound", start => start.Verdict == Verdict.Sound), Points("spurious", start => start.Verdict != Verdict.Sound)])
        {
            Markers = [new Marker("winner", search.Starts[search.Winner - 1].LogLikelihood)],
            Note = "A spurious start has an expert that fits a handful of observations almost exactly, and cannot win.",
        };
    }
}
