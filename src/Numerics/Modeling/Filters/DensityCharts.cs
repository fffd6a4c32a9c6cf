using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Modeling;

/// <summary>The charts by which any density forecasts are judged.</summary>
internal static class DensityCharts
{
    /// <summary>The volatility over all of a sample, and the transforms of its test window, or else of its training returns.</summary>
    /// <param name="filter">It stands before the step <paramref name="start"/>.</param>
    public static IEnumerable<Chart> Of(IDensityFilter filter, ReturnSample sample, int start)
    {
        var firstJudged = sample.Test.Length > 0 ? sample.FirstTest : start;
        var (deviations, transforms) = (new List<double>(), new List<double>());
        foreach (var (step, density) in filter.Forecasts(sample, start))
        {
            deviations.Add(Math.Sqrt(density.Variance));
            if (step >= firstJudged)
            {
                transforms.Add(density.Cumulative(sample[step]));
            }
        }

        var x = Positions(sample, start);
        Trace[] traces =
        [
            new(sample.Source.IsRate ? "change" : "return", TraceStyle.Line, x, [.. x.Select((_, index) => sample[start + index])])
            {
                Colour = 5,
            },
            new("two standard deviations, forecast one step ahead", TraceStyle.Line, x, deviations.ConvertAll(sd => 2 * sd)) { Colour = 1 },
            new("", TraceStyle.Line, x, deviations.ConvertAll(sd => -2 * sd)) { Colour = 1 },
        ];
        var volatility = OverTime("Conditional volatility", sample.Source.IsRate ? "change of the rate" : "log return", sample, traces);
        return [volatility, .. Of(PitShape.Of(transforms), sample.Test.Length > 0 ? "test window" : "in sample")];
    }

    /// <summary>The histogram and the four correlograms of Weigend and Shi's Figure 9.</summary>
    public static IEnumerable<Chart> Of(PitShape shape, string subject)
    {
        var bins = shape.Histogram.Count;
        var bars = new Trace("", TraceStyle.Bars, [.. shape.Histogram.Select((_, bin) => (bin + 0.5) / bins)], shape.Histogram);
        var spread = 2 * Math.Sqrt((bins - 1.0) / shape.Observations);
        yield return new Chart(
            $"PIT histogram, {subject}",
            "Z, the forecast's cumulative probability at the outcome",
            "density",
            [bars, Level(1 + spread, 0, 1), Level(Math.Max(0, 1 - spread), 0, 1)])
        {
            Note = "Right forecasts give a flat histogram, mostly between the dashed lines. High end bars mean tails that are too thin.",
        };

        var band = 2 / Math.Sqrt(shape.Observations);
        foreach (var (index, correlations) in shape.Correlograms.Where(correlations => correlations.Count > 0).Index())
        {
            var lags = new Trace("", TraceStyle.Bars, [.. correlations.Select((_, lag) => lag + 1.0)], correlations);
            yield return new Chart(
                $"Correlogram of (Z - mean){(index == 0 ? "" : $"^{index + 1}")}, {subject}",
                "lag",
                "autocorrelation",
                [lags, Level(band, 0, correlations.Count + 1), Level(-band, 0, correlations.Count + 1)])
            {
                Note = $"Many bars beyond the dashed lines mean that the model misses changes of the {Moment(index + 1)}.",
            };
        }
    }

    /// <summary>The test scores of every start against those of the fits (Weigend and Shi's Figure 8).</summary>
    public static Chart Starts(string instrument, IEnumerable<(string Model, double Score, IReadOnlyList<double> Starts)> rivals) => new(
        $"{instrument}: the starts against the other models",
        "test score (mean log density)",
        "share of starts at or below",
        [
            .. from rival in rivals
               where rival.Starts.Count > 1
               select Trace.Cumulative($"{rival.Model}, {rival.Starts.Count} starts", rival.Starts),
        ])
    {
        Markers = [.. rivals.Select(rival => new Marker(rival.Model, rival.Score))],
        Note = "Each curve is one model's sound starts; each vertical line is a model's own fit. Further right is better.",
    };

    /// <summary>The X of each step from <paramref name="start"/> on: its time, or else its number.</summary>
    public static double[] Positions(ReturnSample sample, int start) =>
        [.. Enumerable.Range(start, sample.Count - start).Select(step => sample.TimeAt(step) is { } time ? Chart.TimeOf(time) : step + 1)];

    /// <summary>A chart over <see cref="Positions"/>, with the end of training marked.</summary>
    public static Chart OverTime(string title, string label, ReturnSample sample, IReadOnlyList<Trace> traces) =>
        new(title, "step", label, traces)
        {
            IsOverTime = sample.AsOf is not null,
            Markers = sample.To < sample.AsOf ? [new Marker("end of training", Chart.TimeOf(sample.To.Value))] : [],
        };

    private static Trace Level(double level, double from, double to) => new("", TraceStyle.Reference, [from, to], [level, level]);

    private static string Moment(int power) => power switch { 1 => "mean", 2 => "variance", 3 => "skewness", _ => "tails" };
}
