using CalGrid.Client.Files.Sources;

namespace CalGrid.Client.Files.Columns;

/// <summary>A column of words that repeat, such as symbols. Each spelling is understood once.</summary>
/// <param name="read">Gives the meaning of a new spelling, or throws.</param>
internal sealed class LabelColumn<T>(int index, Func<RowSource, string, T> read) : Column(index)
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _codeOf =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly List<T> _meanings = [];
    private readonly ChunkList<int> _codes = new();

    /// <summary>One for each spelling, in the order of the file.</summary>
    public IReadOnlyList<T> Meanings => _meanings;

    public T this[int row] => _meanings[_codes[row]];

    /// <summary>An index into <see cref="Meanings"/>.</summary>
    public int CodeAt(int row) => _codes[row];

    public override void Add(RowSource row)
    {
        var text = row[Index];
        if (!_codeOf.TryGetValue(text, out var code))
        {
            var spelling = text.ToString();
            _codeOf.Dictionary[spelling] = code = _meanings.Count;
            _meanings.Add(read(row, spelling));
        }

        _codes.Add(code);
    }
}
