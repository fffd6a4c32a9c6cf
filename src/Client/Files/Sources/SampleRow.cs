using CalGrid.Client.Files.Parsing;

namespace CalGrid.Client.Files.Sources;

/// <summary>What a cell looks like.</summary>
internal enum CellKind
{
    Missing,
    Number,
    Date,
    Clock,
    Text,
}

/// <summary>A row that is kept, to tell the file's layout from.</summary>
internal sealed class SampleRow(int line, string[] cells)
{
    public int Line => line;

    public IReadOnlyList<string> Cells => cells;

    public IReadOnlyList<CellKind> Kinds => field ??= [.. cells.Select(KindOf)];

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Width => Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

    /// <summary>Whether any cell is a number, a date or a time.</summary>
    public bool HasData => Kinds.Any(IsData);

    public string this[int column] => column < cells.Length ? cells[column] : "";

    public static bool IsData(CellKind kind) => kind is not (CellKind.Missing or CellKind.Text);

    public CellKind KindAt(int column) => column < cells.Length ? Kinds[column] : CellKind.Missing;

    private static CellKind KindOf(string cell) => cell switch
    {
        _ when NumberText.IsMissing(cell) => CellKind.Missing,
        _ when NumberText.TryParse(cell, out _) || NumberText.IsFailure(cell) => CellKind.Number,
        _ when DateText.Parse(cell) is not null => CellKind.Date,
        _ when ClockText.Parse(cell) is not null => CellKind.Clock,
        _ => CellKind.Text,
    };
}
