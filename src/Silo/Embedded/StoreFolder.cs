using CalGrid.Grains.Storage;
using CalGrid.Numerics;
using Microsoft.Data.Sqlite;

namespace CalGrid.Silo.Embedded;

/// <summary>The folder of an embedded store: its database, and the lock that lets one silo at a time run on it.</summary>
internal sealed class StoreFolder(string path)
{
    private static readonly TimeSpan LockPoll = TimeSpan.FromMilliseconds(50);

    public string Path { get; } = System.IO.Path.GetFullPath(path);

    public bool Exists => File.Exists(DatabasePath);

    /// <summary>Whether some process runs a silo on this store now.</summary>
    public bool IsLocked
    {
        get
        {
            using var probe = Exists ? TryLock() : null;
            return Exists && probe is null;
        }
    }

    private string DatabasePath => System.IO.Path.Combine(Path, "store.db");

    /// <summary>Opens the records, creating the store if need be.</summary>
    /// <exception cref="InputException">The folder cannot hold a store, or holds one that this version cannot read.</exception>
    public SqliteRecordStore Open()
    {
        SqliteRecordStore? store = null;
        try
        {
            Directory.CreateDirectory(Path);
            store = new SqliteRecordStore(DatabasePath);
            RecordFormat.CheckAsync(store).GetAwaiter().GetResult();
            return store;
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or SqliteException or StoreUnavailableException or InputException)
        {
            store?.Dispose();
            throw new InputException($"The store {Path} cannot be opened. {error.Message}", error);
        }
    }

    /// <summary>Takes the lock, which the system frees however this process ends.</summary>
    /// <param name="onWaiting">Called once if another process has the lock.</param>
    /// <param name="onRefused">Called after every try that fails; it throws to give up.</param>
    public async Task<IDisposable> LockAsync(Action onWaiting, Func<Task> onRefused, CancellationToken cancellation)
    {
        for (var tries = 0; ; tries++)
        {
            if (TryLock() is { } held)
            {
                return held;
            }

            // The first refusal may be another command's glance at the lock.
            if (tries == 1)
            {
                onWaiting();
            }

            await onRefused();
            await Task.Delay(LockPoll, cancellation);
        }
    }

    private FileStream? TryLock()
    {
        var lockPath = System.IO.Path.Combine(Path, "silo.lock");
        try
        {
            return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException) when (File.Exists(lockPath))
        {
            return null;
        }
    }
}
