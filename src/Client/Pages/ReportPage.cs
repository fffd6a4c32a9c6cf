using CalGrid.Numerics;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Pages;

/// <summary>A result as one self-contained HTML file.</summary>
internal static class ReportPage
{
    public static string Of(IEnumerable<Section> sections) => PageFrame.Document("Report", Html.Of($"""
        <header><strong>CalGrid</strong><span>Report from version {Product.Version}</span></header>
        <main>{sections.Select(Sections.Of)}</main>
        """)).ToString();

    /// <summary>A result's own sections, after its failures and warnings if it has any.</summary>
    public static IEnumerable<Section> SectionsOf(Result result, IDataSource source) => result is { Failures: [], Warnings: [] }
        ? result.Report(source)
        : result.Report(source).Prepend(new Section("To note", [Failures(result)], []) { Warnings = result.Warnings });

    public static Table Failures(Result result) => new(
        "Failures",
        ["instrument", "model", "reason"],
        result.Failures.Select(failure => new[] { failure.Instrument, failure.Model, failure.Reason }));
}
