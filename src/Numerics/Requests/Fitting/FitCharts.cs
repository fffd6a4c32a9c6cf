using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;

namespace CalGrid.Numerics.Requests;

/// <summary>The pages and charts of fits of any model.</summary>
internal static class FitCharts
{
    private const int MostInstrumentsCompared = 8;

    public static Section Page(Fit fit, IDataSource source) =>
        new($"{fit.Instrument} {fit.Model}", FitTables.Describe(fit), Catalog.Of(fit).Plot(fit, source.GetDataset(fit.Dataset)))
        {
            Warnings = fit.Warnings,
        };

    /// <summary>For each instrument, the test scores of every start against those of the fits (Weigend and Shi's Figure 8).</summary>
    public static IEnumerable<Chart> Compare(IEnumerable<Fit> fits) => fits
        .Where(fit => fit.Test is not null)
        .GroupBy(fit => fit.Instrument)
        .Select(rivals => DensityCharts.Starts(rivals.Key, rivals.Select(fit => (fit.Model, fit.Test!.MeanLogScore, Starts(fit)))))
        .Where(chart => chart.Traces.Count > 0)
        .Take(MostInstrumentsCompared);

    /// <summary>Each parameter over an instrument's fits of one model, a chart to a parameter.</summary>
    public static IEnumerable<Chart> Drift(IReadOnlyList<Fit> versions)
    {
        const int MostLines = 6;
        return
            from fit in versions
            from parameter in fit.Parameters
            from entry in parameter.Value.Flatten(parameter.Key)
            group (fit.Version, entry.Name, entry.Value) by parameter.Key into parameter
            let lines = parameter.GroupBy(point => point.Name).ToList()
            where lines.Count <= MostLines
            select new Chart(parameter.Key, "version", "", [.. lines.Select(line => new Trace(
                lines.Count > 1 ? line.Key : "",
                TraceStyle.Line,
                [.. line.Select(point => (double)point.Version)],
                [.. line.Select(point => point.Value)]))]);
    }

    private static IReadOnlyList<double> Starts(Fit fit) => (Catalog.Of(fit) as IMultiStartModel)?.TestScoresOfStarts(fit) ?? [];
}
