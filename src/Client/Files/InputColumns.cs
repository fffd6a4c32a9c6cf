using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files;

/// <summary>The columns of a series file besides its symbol, time and value, which a model may take as exogenous inputs.</summary>
internal sealed class InputColumns(TextTable table, params int?[] taken)
{
    private readonly int[] _columns = [.. Enumerable.Range(0, table.Headings.Count).Where(column => !taken.Contains(column))];

    /// <summary>A cell that is no number counts as missing, since most of these columns are never used.</summary>
    public double[] Read(TextRow row) => [.. _columns.Select(column => Text.ToNumber(row.Text(column)) ?? double.NaN)];

    /// <summary>The columns that hold a number in any of the rows.</summary>
    public IReadOnlyList<SeriesInput> Collect(IReadOnlyList<double[]> rows) =>
    [
        .. _columns
            .Select((column, place) => new SeriesInput(table.Headings[column], [.. rows.Select(row => row[place])]))
            .Where(input => input.Values.Any(double.IsFinite)),
    ];
}
