using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files.Columns;

/// <summary>Tells a table's rows of data from blank rows, comments, repeated headings and a footer, and checks their width.</summary>
/// <param name="everyRowCounts">Whether a row that looks like a unit or a footer is data all the same.</param>
internal sealed class RowFilter(DataTable table, Column[] columns, bool everyRowCounts)
{
    private readonly Column _key = columns[0];
    private readonly int _width = table.Headings.Count;
    private SampleRow? _footer;
    private (int Count, int FirstLine) _short;
    private int _comments;

    /// <exception cref="InputException">The row is too long, or shows that what looked like a footer was a bad row.</exception>
    public bool Admits(RowSource row)
    {
        if (!IsPlainlyData(row) && (row.IsBlank() || !IsData(row.Copy())))
        {
            return false;
        }

        if (_footer is not null)
        {
            var column = _footer[_key.Index].Length > 0 ? _key.Index : _footer.Cells.TakeWhile(cell => cell.Length == 0).Count();
            throw table.ErrorOnLine(_footer.Line, Math.Min(column, _width - 1), _footer[column], "is not data, but rows of data follow it");
        }

        if (row.Count != _width)
        {
            CheckWidth(row);
        }

        return true;
    }

    /// <summary>Reports what was passed over.</summary>
    public void Finish()
    {
        if (table.RowCount == 0)
        {
            throw (_footer ?? (table.Layout.Below is [var below, ..] ? below : null)) is { } only
                ? table.ErrorOnLine(only.Line, _key.Index, only[_key.Index], "is not data, and the file has none")
                : new InputException($"{table.Name} has headings but no data.");
        }

        ReportEdges();
        if (_comments > 0)
        {
            table.Findings.Note($"skipped {Text.Count(_comments, "comment")} among the data.");
        }

        // Some programs drop every row's empty end, but a few short rows have lost something.
        if (_short.Count > 0 && 10 * _short.Count <= table.RowCount + 9)
        {
            table.Findings.Warn(
                $"{Text.Count(_short.Count, "row")} ended early, first row {_short.FirstLine}. Check that no cell was lost or cut short.");
        }
    }

    private void ReportEdges()
    {
        if (table.Layout.DataRowsAbove > (table.Layout.HeadingRow is null ? 0 : 2))
        {
            table.Findings.Warn($"skipped {Text.Count(table.Layout.DataRowsAbove, "row")} above the headings, though they look like data.");
        }

        // Without a date beside it, a bad value at either end looks just like a unit or a footer.
        Action<string> say = _width == 1 ? table.Findings.Warn : table.Findings.Note;
        if (!everyRowCounts && table.Layout.Below is [var first, ..])
        {
            say($"row {first.Line} ('{Quote(first)}') is read as part of the headings.");
        }

        if (_footer is not null)
        {
            say($"the data ends above row {_footer.Line} ('{Quote(_footer)}').");
        }
    }

    private static string Quote(SampleRow row) => Letters.Brief(string.Join(", ", row.Cells.Where(cell => cell.Length > 0)));

    private bool IsPlainlyData(RowSource row)
    {
        var key = row[_key.Index];
        var isValue = key is [>= '0' and <= '9', ..] || NumberText.TryParse(key, out _) || DateText.Parse(key) is not null
            || (_key is not TimeColumn && OptionSymbol.Parse(key.ToString()) is not null);
        return isValue && (_key.Index == 0 || _key is TimeColumn || !Vocabulary.IsTotal(row[0].ToString()));
    }

    private bool IsData(SampleRow row)
    {
        var filled = row.Cells.Where(cell => cell.Length > 0).ToList();
        if (filled[0] is ['#'] or ['#', ' ' or '#', ..] or ['`', '`', '`', ..] or ['/', '/', ..])
        {
            _comments++;
            return false;
        }

        if (table.Layout.HeadingRow?.Cells.Take(_width).SequenceEqual(row.Cells.Take(_width)) is true)
        {
            return false;
        }

        if (everyRowCounts)
        {
            return true;
        }

        var hasNumbers = columns.OfType<NumberColumn>().Any(column => row.KindAt(column.Index) == CellKind.Number);
        var isRemark = row.KindAt(_key.Index) == CellKind.Text || (filled.Count == 1 && row.Kinds.Contains(CellKind.Text));
        if (Vocabulary.IsTotal(filled[0]) || filled[0].EndsWith(':') || (!hasNumbers && isRemark) || (_footer is not null && !hasNumbers))
        {
            _footer ??= row;
            return false;
        }

        return true;
    }

    private void CheckWidth(RowSource row)
    {
        if (row.Count < _width)
        {
            _short = (_short.Count + 1, _short.Count == 0 ? row.Line : _short.FirstLine);
        }

        for (var column = _width; column < row.Count; column++)
        {
            // A column without a heading is passed over, unless it may be the end of a number that a separator split.
            var isHeadless = column < table.Layout.HeadingRow?.Cells.Count
                && (row.Separator != ',' || row[column] is not [>= '0' and <= '9', ..]);
            if (!row[column].IsEmpty && !isHeadless)
            {
                throw new InputException(
                    $"{table.Name}, row {row.Line}, column {column + 1}: the row has {row.Count} cells, but the table has "
                    + $"{Text.Count(_width, "column")}. Put quotes around a cell that holds the separator, "
                    + "or name another with --separator.");
            }
        }
    }
}
