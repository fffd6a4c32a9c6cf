namespace CalGrid.Grains.Storage;

/// <summary>Keeps the values used most recently. Threads that want the same missing value wait for one of them to make it.</summary>
internal sealed class RecentCache<TKey, TValue>(int capacity)
    where TKey : notnull
{
    // Least recently used first.
    private readonly OrderedDictionary<TKey, Lazy<TValue>> _entries = [];
    private readonly Lock _lock = new();

    public TValue Get(TKey key, Func<TValue> make)
    {
        var entry = Touch(key, make);
        try
        {
            return entry.Value;
        }
        catch
        {
            lock (_lock)
            {
                _entries.Remove(key);
            }

            throw;
        }
    }

    private Lazy<TValue> Touch(TKey key, Func<TValue> make)
    {
        lock (_lock)
        {
            var entry = _entries.Remove(key, out var known) ? known : new Lazy<TValue>(make);
            _entries.Add(key, entry);
            if (_entries.Count > capacity)
            {
                _entries.RemoveAt(0);
            }

            return entry;
        }
    }
}
