using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Output;

/// <summary>Draws tables as aligned plain text. Rows are never wrapped, so the output can be searched and cut.</summary>
internal static class TextTables
{
    private const string NoValue = "-";

    /// <summary>Writes the tables that have rows, with a blank line between them.</summary>
    public static void Write(TextWriter writer, IEnumerable<Table> tables)
    {
        var filled = tables.Select(table => (Table: table, Rows: table.Rows.ToList())).Where(table => table.Rows.Count > 0);
        foreach (var (index, (table, rows)) in filled.Index())
        {
            if (index > 0)
            {
                writer.WriteLine();
            }

            Write(writer, table, rows);
        }
    }

    private static void Write(TextWriter writer, Table table, List<IReadOnlyList<object?>> rows)
    {
        var columns = table.Columns;
        var lines = rows.ConvertAll(row => row.Select((cell, column) => Show(cell, columns[column])).ToArray());
        var widths = columns.Select((column, index) => Math.Max(column.Heading.Length, lines.Max(line => line[index].Length))).ToList();
        var isNumeric = columns.Select((_, index) => Cells.IsNumberColumn(rows, index)).ToList();
        if (columns.Any(column => column.Heading.Length > 0))
        {
            lines.InsertRange(0, [[.. columns.Select(column => column.Heading)], [.. widths.Select(width => new string('-', width))]]);
        }

        writer.WriteLine(Terminal.Printable(table.Title));
        foreach (var line in lines)
        {
            var padded = line.Select((text, index) => isNumeric[index] ? text.PadLeft(widths[index]) : text.PadRight(widths[index]));
            writer.WriteLine($"  {string.Join("  ", padded)}".TrimEnd());
        }

        if (table.Note is { } note)
        {
            writer.WriteLine(Terminal.Printable(note));
        }
    }

    private static string Show(object? cell, Column column) => Terminal.Printable(Cells.ToText(cell, column.Format) ?? NoValue);
}
