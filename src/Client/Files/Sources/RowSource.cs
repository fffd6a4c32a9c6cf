namespace CalGrid.Client.Files.Sources;

/// <summary>A cursor over the rows of a file, as text. A cell is valid until the next row.</summary>
internal abstract class RowSource : IDisposable
{
    /// <summary>The row's number in the file, from 1.</summary>
    public abstract int Line { get; }

    public abstract int Count { get; }

    /// <summary>What stands between the cells; null in a workbook.</summary>
    public virtual char? Separator => null;

    /// <summary>A cell without its quotes and padding; empty beyond the row's end.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    public abstract bool MoveNext();

    public abstract void Dispose();

    public SampleRow Copy() => new(Line, [.. Enumerable.Range(0, Count).Select(column => this[column].ToString())]);

    public bool IsBlank()
    {
        for (var column = 0; column < Count; column++)
        {
            if (!this[column].IsEmpty)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Copies the next rows that are not blank.</summary>
    public List<SampleRow> Take(int most)
    {
        var rows = new List<SampleRow>();
        while (rows.Count < most && MoveNext())
        {
            if (!IsBlank())
            {
                rows.Add(Copy());
            }
        }

        return rows;
    }
}
