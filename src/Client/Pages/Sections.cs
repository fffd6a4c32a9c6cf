using CalGrid.Client.Output;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Pages;

/// <summary>
/// Draws tables, charts and sections as HTML, for reports and for the dashboard. A cell may itself be <see cref="Html"/>.
/// </summary>
internal static class Sections
{
    private const int MostRows = 2000;
    private const int MostColumnsInHalf = 8;

    // A table this short is a summary, and stands before the charts; a longer one is detail, and stands after them.
    private const int MostSummaryRows = 40;

    public static Html Of(Section section)
    {
        var tables = section.Tables.ToLookup(table => table.Rows.Skip(MostSummaryRows).Any());
        return Html.Of($"""
            <section><h2>{section.Title}</h2>
            {section.Warnings.Select(warning => Html.Of($"""<p class="warning">{warning}</p>"""))}
            {Of(tables[false])}{Of(section.Charts)}<p></p>{Of(tables[true])}
            </section>
            """);
    }

    public static Html Of(params IEnumerable<Table> tables) => Html.Of($"""<div class="cards">{tables.Select(Card)}</div>""");

    public static Html Of(IEnumerable<Chart> charts) => Html.Of($"""<div class="charts">{charts.Select(Figure)}</div>""");

    public static Html Note(string? note) => note is null ? Html.Empty : Html.Of($"""<p class="note">{note}</p>""");

    private static Html Figure(Chart chart) => Html.Of($"""
        <figure class="{(chart.IsOverTime ? "wide" : "")}"><figcaption>{chart.Title}</figcaption>{SvgChart.Legend(chart)}
        <div role="img" aria-label="{chart.Title}: {chart.YLabel} against {chart.XLabel}">{SvgChart.Draw(chart)}</div>
        {Note(chart.Note)}</figure>
        """);

    private static Html Card(Table table)
    {
        var rows = table.Rows.Take(MostRows + 1).ToList();
        if (rows.Count == 0)
        {
            return Html.Empty;
        }

        var styles = table.Columns.Select((_, index) => Cells.IsNumberColumn(rows, index) ? "number" : "").ToList();
        var headings = table.Columns.Zip(styles, (column, style) => Html.Of($"""<th scope="col" class="{style}">{column.Heading}</th>"""));
        var head = table.Columns.Any(column => column.Heading.Length > 0) ? Html.Of($"<thead><tr>{headings}</tr></thead>") : Html.Empty;
        Html Cell(object? cell, int index)
        {
            var content = cell is Html ? cell : Cells.ToText(cell, table.Columns[index].Format) ?? "–";
            return Html.Of($"""<td class="{styles[index]}">{content}</td>""");
        }

        return Html.Of($"""
            <div class="card {(table.Columns.Count > MostColumnsInHalf ? "wide" : "")}">
            <h3>{table.Title}</h3><div class="scroll">
            <table>{head}<tbody>{rows.Take(MostRows).Select(row => Html.Of($"<tr>{row.Select(Cell)}</tr>"))}</tbody></table></div>
            {Note(rows.Count > MostRows ? $"Only the first {MostRows} rows are shown." : null)}{Note(table.Note)}</div>
            """);
    }
}
