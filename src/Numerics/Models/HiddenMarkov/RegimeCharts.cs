using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>The charts of a fit of experts: its regimes under the returns (the paper's Figure 6), and where its starts ended.</summary>
internal static class RegimeCharts
{
    public static IEnumerable<Chart> Regimes(ExpertParameters model, Fit fit, Series series)
    {
        static DateOnly? Day(DateTime? time) => time is { } known ? DateOnly.FromDateTime(known) : null;
        var returns = ReturnSample.Cut(series, new DateWindow(Day(fit.From), Day(fit.AsOf)), test: null).Training;
        var lags = model.Coefficients[0].Length;
        var last = fit.AsOf is { } asOf ? series.Times.IndexOf(asOf) : returns.Length - 1;
        double[] x = [.. Enumerable.Range(last + 1 - returns.Length + lags, returns.Length - lags).Select(index => series.TimeAt(index) is { } time ? Chart.TimeOf(time) : index)];

        // A fit does not keep its initial probabilities; the filter forgets where it began within a few steps.
        var filter = RegimeFilter.After(model with { Initial = [.. model.Noise.Select(_ => 1.0 / model.Noise.Length)] }, returns[..lags]);
        var probabilities = new List<IReadOnlyList<double>>();
        foreach (var value in returns[lags..])
        {
            probabilities.Add(filter.RegimeProbabilities);
            filter.Observe(value);
        }

        var frame = new Chart("Returns", "step", "log return", [new("", TraceStyle.Line, x, returns[lags..])])
        {
            IsOverTime = fit.AsOf is not null,
            Markers = fit.To < fit.AsOf ? [new Marker("end of training", Chart.TimeOf(fit.To.Value))] : [],
        };
        yield return frame;
        yield return frame with
        {
            Title = "Probability of each regime, forecast one step ahead",
            YLabel = "probability",
            Traces = [.. model.Noise.Select((noise, regime) =>
                new Trace($"expert {regime + 1}, sigma {noise:G3}", TraceStyle.Stacked, x, [.. probabilities.Select(step => step[regime])]))],
        };
    }

    public static Chart Starts(SearchDiagnostics search)
    {
        var isScored = search.TestScores is not null;
        Trace Points(string name, Func<StartReport, bool> belongs)
        {
            var starts = search.Starts.Where(belongs).ToList();
            return new(name, TraceStyle.Points, [.. starts.Select(start => start.LogLikelihood)], [.. starts.Select(start => start.TestScore ?? start.Iterations)]);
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
