namespace CalGrid.Client.Files.Sources;

/// <summary>Reads the first rows ahead, and then gives them again before the rest, so that a pipe needs only one pass.</summary>
internal sealed class SampledRows(RowSource rest) : RowSource
{
    public const int SampleSize = 200;

    private int _next;
    private SampleRow? _replayed;

    /// <summary>The first rows that are not blank.</summary>
    public IReadOnlyList<SampleRow> Sample { get; } = rest.Take(SampleSize);

    public override int Line => _replayed?.Line ?? rest.Line;

    public override int Count => _replayed?.Cells.Count ?? rest.Count;

    public override char? Separator => rest.Separator;

    public override ReadOnlySpan<char> this[int column] => _replayed is null ? rest[column] : _replayed[column];

    public void StartAt(int sampleRow) => _next = sampleRow;

    public override bool MoveNext()
    {
        _replayed = _next < Sample.Count ? Sample[_next++] : null;
        return _replayed is not null || (Sample.Count == SampleSize && rest.MoveNext());
    }

    public override void Dispose() => rest.Dispose();
}
