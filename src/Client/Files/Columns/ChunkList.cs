using System.Collections;

namespace CalGrid.Client.Files.Columns;

/// <summary>A list that grows by chunks, so that a long one is never copied and wastes no half.</summary>
internal sealed class ChunkList<T> : IReadOnlyCollection<T>
    where T : struct
{
    private const int ChunkBits = 16;
    private const int ChunkSize = 1 << ChunkBits;

    private readonly List<T[]> _chunks = [];
    private T[] _last = [];

    public int Count { get; private set; }

    public ref T this[int index] => ref _chunks[index >> ChunkBits][index & (ChunkSize - 1)];

    public void Add(T item)
    {
        var place = Count & (ChunkSize - 1);
        if (place == 0)
        {
            // The first chunk starts small, since a wide file has thousands of short columns.
            _chunks.Add(_last = new T[Count == 0 ? 16 : ChunkSize]);
        }
        else if (place == _last.Length)
        {
            Array.Resize(ref _last, 2 * place);
            _chunks[^1] = _last;
        }

        _last[place] = item;
        Count++;
    }

    /// <summary>Moves the items into an array, and leaves the list empty.</summary>
    public T[] Drain()
    {
        var items = GC.AllocateUninitializedArray<T>(Count);
        foreach (var (index, chunk) in _chunks.Index())
        {
            var start = index << ChunkBits;
            Array.Copy(chunk, 0, items, start, Math.Min(chunk.Length, Count - start));
        }

        _chunks.Clear();
        (_last, Count) = ([], 0);
        return items;
    }

    public IEnumerator<T> GetEnumerator()
    {
        for (var index = 0; index < Count; index++)
        {
            yield return this[index];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
