using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;

namespace CalGrid.Client.Files.Columns;

/// <summary>The column that says which instrument each row belongs to.</summary>
internal sealed class SymbolColumn(DataTable table, int index) : Column(index)
{
    private readonly LabelColumn<string> _names = new(index, (row, text) =>
        text.Contains('\uFFFD') ? throw table.Error(row, index, "is no symbol") : Letters.Tidy(text));

    public override void Add(RowSource row) => _names.Add(row);

    /// <summary>The rows of each symbol, in the order of the file.</summary>
    /// <param name="hasData">Whether a row needs a symbol.</param>
    public IEnumerable<(string Symbol, int[] Rows)> Split(Func<int, bool> hasData)
    {
        var rows = _names.Meanings.Select(_ => new ChunkList<int>()).ToList();
        for (var row = 0; row < table.RowCount; row++)
        {
            if (_names[row].Length > 0)
            {
                rows[_names.CodeAt(row)].Add(row);
            }
            else if (hasData(row))
            {
                throw table.Error(row, Index, "", "names no symbol");
            }
        }

        if (table.IsEncodingGuessed && _names.Meanings.FirstOrDefault(name => !System.Text.Ascii.IsValid(name)) is { } foreign)
        {
            table.Findings.Warn($"the text is not all UTF-8. If the symbol '{foreign}' looks wrong, name the code page with --encoding.");
        }

        // A slip of the hand must not take a row out of its instrument.
        var spellings = _names.Meanings.Zip(rows).Where(spelling => spelling.First.Length > 0);
        var symbols = spellings.GroupBy(spelling => spelling.First.TrimEnd('.'), StringComparer.OrdinalIgnoreCase);
        return [.. symbols.Select(same => Join([.. same]))];
    }

    private (string Symbol, int[] Rows) Join(List<(string Name, ChunkList<int> Rows)> spellings)
    {
        var name = spellings.MaxBy(spelling => spelling.Rows.Count).Name;
        if (spellings.Find(spelling => spelling.Name != name).Name is { } other)
        {
            table.Findings.Warn($"the symbol '{other}' is read as '{name}'.");
        }

        return (name, spellings is [var only] ? only.Rows.Drain() : [.. spellings.SelectMany(spelling => spelling.Rows).Order()]);
    }
}
