using System.Globalization;
using System.Text.RegularExpressions;
using CalGrid.Numerics.Charts;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace CalGrid.Client.Pages;

/// <summary>
/// The one chart renderer: draws a <see cref="Chart"/> as inline SVG, which needs no script, font file or native library.
/// </summary>
internal static partial class SvgChart
{
    // After Okabe and Ito: colours that stay apart for colour-blind readers.
    private static readonly OxyColor[] Palette =
        [.. "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #5d3a9b #7a7a00".Split(' ').Select(OxyColor.Parse)];

    private static readonly OxyColor Ink = OxyColor.Parse("#3a4454");
    private static readonly OxyColor Faint = OxyColor.Parse("#e6e9ee");
    private static long Drawn;

    public static Html Draw(Chart chart)
    {
        var (width, height) = chart.IsOverTime ? (1240, 250) : (600, 320);
        var svg = SvgExporter.ExportToString(Plot(chart), width, height, isDocument: false);

        // Clip paths are named alike in every drawing, and the drawings share one page. Text was escaped by the exporter.
        var unique = ClipName()
            .Replace(
                svg[svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal))..],
                $"$1c{Interlocked.Increment(ref Drawn)}-$2");
        return Html.Unsafe($"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" """ + unique);
    }

    /// <summary>The legend, as HTML, which wraps where SVG cannot.</summary>
    public static Html Legend(Chart chart)
    {
        var entries =
            from entry in Coloured(chart)
            where entry.Trace.Name.Length > 0
            let style = Numerics.Serialization.Json.NameOf(entry.Trace.Style)
            let colour = $"#{entry.Colour.R:x2}{entry.Colour.G:x2}{entry.Colour.B:x2}"
            select Html.Of($"""<span><i class="{style}" style="color:{colour}"></i>{entry.Trace.Name}</span>""");
        return Html.Of($"""<div class="legend">{entries}</div>""");
    }

    private static IEnumerable<(Trace Trace, OxyColor Colour)> Coloured(Chart chart)
    {
        var next = 0;
        foreach (var trace in chart.Traces.Where(trace => trace.X.Count > 0))
        {
            yield return (
                trace,
                trace is { Style: TraceStyle.Reference, Colour: null } ? Ink : Palette[(trace.Colour ?? next++) % Palette.Length]);
        }
    }

    [GeneratedRegex("(id=\"|url\\(#)(clipPath\\d+)")]
    private static partial Regex ClipName();

    private static PlotModel Plot(Chart chart)
    {
        var plot = new PlotModel
        {
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "Helvetica, Arial, sans-serif",
            TextColor = Ink,
            PlotAreaBorderColor = Faint,
            // Fixed margins line up charts that stand one under another, whatever font the reader has.
            Padding = default,
            PlotMargins = new OxyThickness(74, 8, 22, chart.IsOverTime ? 24 : 44),
            Axes = { HorizontalAxis(chart), Styled(new LinearAxis(), AxisPosition.Left, chart.YLabel) },
        };
        double[]? floor = null;
        foreach (var (trace, colour) in Coloured(chart))
        {
            plot.Series.Add(SeriesOf(trace with { X = [.. trace.X.Select(x => OnAxis(chart, x))] }, colour, ref floor));
        }

        foreach (var (index, marker) in chart.Markers.Where(marker => double.IsFinite(marker.X)).OrderBy(marker => marker.X).Index())
        {
            plot.Annotations.Add(Line(marker with { X = OnAxis(chart, marker.X) }, index));
        }

        return plot;
    }

    private static double OnAxis(Chart chart, double x) => chart.IsOverTime ? x + DateTimeAxis.ToDouble(DateTime.UnixEpoch) : x;

    // XML cannot hold control characters.
    private static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) || letter >= '\uFFFE' ? ' ' : letter));

    private static Axis HorizontalAxis(Chart chart)
    {
        var axis = Styled(
            chart.IsOverTime ? new DateTimeAxis() : new LinearAxis(),
            AxisPosition.Bottom,
            chart.IsOverTime ? "" : chart.XLabel);
        var xs = chart
            .Traces.SelectMany(trace => trace.X)
            .Concat(chart.Markers.Select(marker => marker.X))
            .Where(double.IsFinite)
            .DefaultIfEmpty()
            .ToList();
        var (lowest, highest) = (xs.Min(), xs.Max());
        if (chart.IsOverTime)
        {
            axis.MinimumPadding = axis.MaximumPadding = 0;
            axis.StringFormat = (highest - lowest) switch
            {
                > 4000 => "yyyy",
                > 400 => "yyyy-MM",
                > 10 => "yyyy-MM-dd",
                _ => "MM-dd HH:mm",
            };
            axis.IntervalLength = 110;
        }
        else if (chart.Markers.Count > 0 && highest > lowest)
        {
            (axis.Minimum, axis.Maximum) = (double.Lerp(lowest, highest, -0.05), double.Lerp(lowest, highest, 1.05));
        }

        axis.MinimumMajorStep = !chart.IsOverTime && xs.TrueForAll(double.IsInteger) ? 1 : 0;
        return axis;
    }

    private static Axis Styled(Axis axis, AxisPosition position, string title)
    {
        axis.Position = position;
        axis.Title = title.Length > 0 ? Printable(title) : null;
        axis.AxisTitleDistance = position == AxisPosition.Left ? 16 : 10;
        axis.ClipTitle = false;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Faint;
        axis.TickStyle = TickStyle.None;
        axis.MinimumPadding = axis.MaximumPadding = 0.03;
        axis.IntervalLength = position == AxisPosition.Left ? 36 : 70;
        return axis;
    }

    // Neighbouring labels stand at different heights, so that close lines do not hide each other's.
    private static LineAnnotation Line(Marker marker, int index) => new()
    {
        Type = LineAnnotationType.Vertical,
        X = marker.X,
        Text = Printable(marker.Label),
        Color = Ink,
        TextOrientation = AnnotationTextOrientation.Horizontal,
        TextHorizontalAlignment = HorizontalAlignment.Center,
        TextLinePosition = 0.95 - (0.08 * (index % 6)),
    };

    private static Series SeriesOf(Trace trace, OxyColor colour, ref double[]? floor)
    {
        var points = trace.X.Zip(trace.Y, (x, y) => new DataPoint(x, double.IsFinite(y) ? y : double.NaN)).ToList();
        var finite = points.FindAll(point => double.IsFinite(point.X) && double.IsFinite(point.Y));
        switch (trace.Style)
        {
            case TraceStyle.Points:
                var scatter = new ScatterSeries
                {
                    MarkerType = MarkerType.Circle,
                    MarkerFill = colour,
                    MarkerSize = finite.Count > 60 ? 1.7 : 3,
                };
                scatter.Points.AddRange(finite.Select(point => new ScatterPoint(point.X, point.Y)));
                return scatter;
            case TraceStyle.Bars:
                var half = 0.44 * (points.Count > 1 ? points[1].X - points[0].X : 1);
                var bars = new RectangleBarSeries
                {
                    FillColor = OxyColor.FromAColor(190, colour),
                    StrokeThickness = 0,
                    LabelFormatString = null,
                };
                finite.ForEach(point => bars.Items.Add(new RectangleBarItem(point.X - half, 0, point.X + half, point.Y)));
                return bars;
            case TraceStyle.Stacked:
                var below = floor ?? new double[points.Count];
                var above = floor = [.. below.Zip(trace.Y, (under, y) => under + y)];
                var area = new AreaSeries { Fill = colour, Color = colour, StrokeThickness = 0, MinimumSegmentLength = 0.5 };
                area.Points.AddRange(trace.X.Zip(above, (x, y) => new DataPoint(x, y)));
                area.Points2.AddRange(trace.X.Zip(below, (x, y) => new DataPoint(x, y)));
                return area;
            default:
                var isReference = trace.Style == TraceStyle.Reference;
                var line = new LineSeries
                {
                    Color = colour,
                    LineStyle = isReference ? LineStyle.Dash : LineStyle.Solid,
                    StrokeThickness = isReference || points.Count > 600 ? 0.9 : 1.8,
                    MarkerType = !isReference && points.Count <= 12 ? MarkerType.Circle : MarkerType.None,
                    MarkerFill = colour,
                    MinimumSegmentLength = 1,
                    EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
                };
                line.Points.AddRange(points);
                return line;
        }
    }
}
