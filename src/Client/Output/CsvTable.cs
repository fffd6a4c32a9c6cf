using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Output;

/// <summary>Writes a table as RFC 4180 CSV, with every digit of its numbers.</summary>
internal static class CsvTable
{
    public static void Write(TextWriter writer, Table table)
    {
        foreach (var row in table.Rows.Prepend([.. table.Columns.Select(column => column.Member ?? column.Heading)]))
        {
            writer.Write(string.Join(',', row.Select(Field)));
            writer.Write('\n');
        }
    }

    private static string Field(object? cell)
    {
        var text = Cells.ToText(cell, format: null) ?? "";

        // A spreadsheet would run text that begins like a formula; the apostrophe keeps it text.
        if (cell is string && text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..])
        {
            text = $"'{text}";
        }

        return text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
