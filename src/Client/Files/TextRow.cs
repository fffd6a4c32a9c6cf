using System.Globalization;
using CalGrid.Numerics;

namespace CalGrid.Client.Files;

/// <summary>One row of a <see cref="TextTable"/>. A cell that cannot be read is refused with its file, row and column.</summary>
internal readonly struct TextRow(TextTable table, int line, string[] cells)
{
    private static readonly HashSet<string> MissingMarks = new(["", "null", "nan", ".", "n/a", "na", "#n/a", "nd"], StringComparer.OrdinalIgnoreCase);

    private static readonly string[] TimeFormats = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", "yyyy-MM-dd HH:mm:ss.FFFFFFF", "yyyy-MM-dd HH:mm"];

    /// <summary>The row's number in the file, from 1.</summary>
    public int Line => line;

    public string Text(int column) => column < cells.Length ? cells[column] : "";

    /// <summary>Null if the cell is marked as missing.</summary>
    public double? Number(int column) =>
        MissingMarks.Contains(Text(column)) ? null : Numerics.Serialization.Text.ToNumber(Text(column)) ?? throw Error(column, "is not a finite number");

    public DateTime Time(int column) =>
        DateTime.TryParseExact(Text(column), TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? time
            : throw Error(column, "is not a date such as 2024-11-29 or 2024-11-29T16:00:00");

    /// <param name="fault">What is wrong with the cell, to follow its text: "is not positive".</param>
    public InputException Error(int column, string fault) =>
        new($"{table.Name}, row {line}, column {column + 1} ({table.Headings[column]}): '{Text(column)}' {fault}.");
}
