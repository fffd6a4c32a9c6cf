using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Files.Books;

/// <summary>Tables of numbers whose columns are headed by instruments.</summary>
internal static class MatrixFiles
{
    /// <summary>A square table. Its rows are in the order of its columns, unless a first column names them.</summary>
    public static CovarianceMatrix ReadCovariance(DataTable table)
    {
        var hasNames = table.KindOf(0) == CellKind.Text;
        var columns = Ask(table, table.AllColumns.Skip(hasNames ? 1 : 0));
        var labels = hasNames ? table.Ask(new LabelColumn<string>(0, (_, text) => Letters.Tidy(text))) : null;
        var (names, rows) = (NamesOf(table, columns), Load(table, columns));
        var order = rows.Select((_, row) => labels?[row] ?? names.ElementAtOrDefault(row)).ToList();
        return rows.Count == names.Count && names.All(order.Contains)
            ? new(names, [.. names.Select(name => rows[order.IndexOf(name)])])
            : throw new InputException(
                $"{table.Name} must have one row for each of its columns: {Letters.Brief(string.Join(", ", names), 200)}.");
    }

    /// <summary>A row for each scenario, with a column for each asset, one headed benchmark, and perhaps one headed probability.</summary>
    public static ScenarioTable ReadScenarios(DataTable table)
    {
        var benchmark = table.Headed("benchmark", "liability")
            ?? throw new InputException($"{table.Name} has no column headed benchmark. {table.Listing}");
        var (probability, label) = (table.Headed("probability", "prob"), table.Headed("scenario", "date", ""));
        var assets = table.AllColumns.Where(column => column != benchmark && column != probability && column != label).ToList();
        var columns = Ask(table, [.. assets, benchmark, .. probability is { } given ? [given] : Array.Empty<int>()]);
        var rows = Load(table, columns);
        return new(
            NamesOf(table, columns[..assets.Count]),
            [.. rows.Select(row => row[..assets.Count])],
            [.. rows.Select(row => row[assets.Count])])
        {
            Probabilities = probability is null ? null : [.. rows.Select(row => row[^1])],
        };
    }

    private static List<NumberColumn> Ask(DataTable table, IEnumerable<int> columns) =>
        table.Layout.HeadingRow is not null && columns.Any()
            ? [.. columns.Select(column => table.Ask(new NumberColumn(table, column, isFraction: true)))]
            : throw new InputException($"{table.Name} needs columns of numbers under a row of instruments' names. {table.Listing}");

    private static List<string> NamesOf(DataTable table, List<NumberColumn> columns) =>
        columns.ConvertAll(column => Letters.Tidy(table.Headings[column.Index]));

    private static List<double[]> Load(DataTable table, List<NumberColumn> columns)
    {
        table.Load(everyRowCounts: true);
        double Cell(NumberColumn column, int row) =>
            double.IsNaN(column.Values[row]) ? throw table.Error(row, column.Index, "", "is no number") : column.Values[row];
        return [.. Enumerable.Range(0, table.RowCount).Select(row => columns.Select(column => Cell(column, row)).ToArray())];
    }
}
