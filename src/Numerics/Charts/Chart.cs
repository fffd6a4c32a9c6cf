using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Charts;

/// <summary>How a trace is drawn.</summary>
internal enum TraceStyle
{
    Line,

    /// <summary>A thin dashed line, for a band, a benchmark or the diagonal of a QQ plot.</summary>
    Reference,
    Points,

    /// <summary>Bars from zero, centred on evenly spaced X: a histogram or a correlogram.</summary>
    Bars,

    /// <summary>An area on top of the chart's earlier stacked traces, which have the same X.</summary>
    Stacked,
}

/// <summary>One set of points. A Y that is NaN leaves a gap; a trace with an empty name is left out of the legend.</summary>
internal sealed record Trace(string Name, TraceStyle Style, IReadOnlyList<double> X, IReadOnlyList<double> Y)
{
    /// <summary>
    /// Traces with the same number get the same colour, such as a market smile and its model's; by default each has its own.
    /// </summary>
    public int? Colour { get; init; }

    /// <summary>The empirical distribution function of some values.</summary>
    public static Trace Cumulative(string name, IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return new Trace(name, TraceStyle.Line, sorted, [.. sorted.Select((_, rank) => (rank + 1.0) / sorted.Length)]);
    }

    /// <summary>The density histogram of some values, between given ends.</summary>
    public static Trace Histogram(string name, IReadOnlyCollection<double> values, double lowest, double highest, int bins)
    {
        var width = (highest - lowest) / bins;
        var heights = Binning.Densities(values, lowest, highest, bins);
        return new Trace(name, TraceStyle.Bars, [.. heights.Select((_, bin) => lowest + ((bin + 0.5) * width))], heights);
    }
}

/// <summary>A labelled vertical line across a chart.</summary>
internal sealed record Marker(string Label, double X);

/// <summary>What a plot shows, apart from how it is drawn. One renderer draws every chart, for reports and for the dashboard.</summary>
internal sealed record Chart(string Title, string XLabel, string YLabel, IReadOnlyList<Trace> Traces)
{
    /// <summary>Whether X is a time, as given by <see cref="TimeOf"/>.</summary>
    public bool IsOverTime { get; init; }

    public IReadOnlyList<Marker> Markers { get; init; } = [];

    /// <summary>A sentence under the chart that says how to read it.</summary>
    public string? Note { get; init; }

    /// <summary>A time as an X: days since 1970.</summary>
    public static double TimeOf(DateTime time) => (time - DateTime.UnixEpoch).TotalDays;
}
