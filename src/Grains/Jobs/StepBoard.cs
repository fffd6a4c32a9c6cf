namespace CalGrid.Grains.Jobs;

/// <summary>The steps of a job that are waiting or leased. It knows nothing of storage or of grains.</summary>
internal sealed class StepBoard(GridOptions options, TimeProvider time)
{
    // One loss is ordinary; after a second the step may be the cause.
    private const int LossesBeforeRunningAlone = 2;

    private readonly Dictionary<Step, Entry> _entries = [];
    private readonly SortedSet<Step> _waiting = [];
    private readonly HashSet<Step> _leased = [];
    private DateTimeOffset _nextExpiryCheck;
    private DateTimeOffset? _firstLease;
    private long _finished;
    private bool _hasShards;
    private bool _hasFinishedShard;

    public int Count => _entries.Count;

    public int Leased => _leased.Count;

    /// <summary>The wall time for each step finished since the first lease; null until one is, or a shard if there are any.</summary>
    public double? SecondsAStep =>
        _finished > 0 && _hasShards == _hasFinishedShard ? (time.GetUtcNow() - _firstLease)?.TotalSeconds / _finished : null;

    public bool Contains(Step step) => _entries.ContainsKey(step);

    public int Attempts(Step step) => _entries[step].Attempts;

    /// <summary>Why the last attempt ended, if it threw; null if it was lost or there was none.</summary>
    public string? LastError(Step step) => _entries[step].LastError;

    public bool MustRunAlone(Step step) => _entries[step] is { Attempts: >= LossesBeforeRunningAlone, LastError: null };

    /// <summary>
    /// Adds a step. One that was begun before the job was reloaded may still be running, and its worker gets time to say so.
    /// </summary>
    public void Add(Step step, int attempts)
    {
        _entries[step] = new Entry(attempts, null, time.GetUtcNow() + options.LeaseDuration, null);
        _hasShards |= !step.IsAdvance;
        _ = attempts == 0 ? _waiting.Add(step) : _leased.Add(step);
    }

    public void Remove(Step step)
    {
        _finished += _entries.Remove(step) ? 1 : 0;
        _hasFinishedShard |= !step.IsAdvance;
        _waiting.Remove(step);
        _leased.Remove(step);
    }

    /// <summary>The step to lease next, if any is waiting or has outlived its lease.</summary>
    public Step? Peek()
    {
        var now = time.GetUtcNow();
        if (now >= _nextExpiryCheck)
        {
            _nextExpiryCheck = now + options.RenewalInterval;
            _leased.Where(step => _entries[step].Expires <= now).ToList().ForEach(PutBack);
        }

        return _waiting.Count > 0 ? _waiting.Min : null;
    }

    public void Lease(Step step, Worker worker)
    {
        _firstLease ??= time.GetUtcNow();
        _entries[step] = _entries[step] with { Attempts = _entries[step].Attempts + 1, LastError = null };
        Hold(step, worker);
    }

    /// <summary>Extends a lease, or adopts a step that no other worker holds. False if the worker should drop the step.</summary>
    public bool Renew(Step step, Worker worker)
    {
        if (!_entries.TryGetValue(step, out var entry) || (entry.Worker ?? worker) != worker)
        {
            return false;
        }

        Hold(step, worker);
        return true;
    }

    /// <summary>Takes a step back from its holder. Without an error the attempt does not count. False if it was not the holder.</summary>
    public bool Return(Step step, Worker worker, string? error)
    {
        if (!_leased.Contains(step) || (_entries[step].Worker ?? worker) != worker)
        {
            return false;
        }

        var entry = _entries[step];
        _entries[step] = entry with { Attempts = error is null ? Math.Max(entry.Attempts - 1, 0) : entry.Attempts, LastError = error };
        PutBack(step);
        return true;
    }

    private void Hold(Step step, Worker worker)
    {
        _entries[step] = _entries[step] with { Worker = worker, Expires = time.GetUtcNow() + options.LeaseDuration };
        _waiting.Remove(step);
        _leased.Add(step);
    }

    private void PutBack(Step step)
    {
        _entries[step] = _entries[step] with { Worker = null };
        _leased.Remove(step);
        _waiting.Add(step);
    }

    private readonly record struct Entry(int Attempts, Worker? Worker, DateTimeOffset Expires, string? LastError);
}
