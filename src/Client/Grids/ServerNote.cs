using CalGrid.Silo.Embedded;

namespace CalGrid.Client.Grids;

/// <summary>
/// The file by which a server tells other commands that it holds a store, and where it listens.
/// It counts only while the store's lock is held, and whoever takes the lock rewrites it.
/// </summary>
internal static class ServerNote
{
    /// <summary>Called on taking the lock. A server leaves the note empty until it listens.</summary>
    public static void Reset(StoreFolder folder, bool isServer)
    {
        if (isServer)
        {
            File.WriteAllText(PathOf(folder), "");
        }
        else
        {
            File.Delete(PathOf(folder));
        }
    }

    public static void Write(StoreFolder folder, string url)
    {
        var local = url.Replace("://0.0.0.0:", "://127.0.0.1:", StringComparison.Ordinal)
            .Replace("://[::]:", "://localhost:", StringComparison.Ordinal);
        File.WriteAllText(PathOf(folder), $"{local}\n");
    }

    /// <summary>The address of the server that holds the store, if one does.</summary>
    public static async Task<Uri?> FindAsync(StoreFolder folder, CancellationToken cancellation)
    {
        while (Read(folder) is { } note && folder.IsLocked)
        {
            if (note.EndsWith('\n'))
            {
                return new Uri(note.TrimEnd());
            }

            await Task.Delay(TimeSpan.FromMilliseconds(50), cancellation);
        }

        return null;
    }

    private static string PathOf(StoreFolder folder) => Path.Combine(folder.Path, "server.url");

    private static string? Read(StoreFolder folder)
    {
        try
        {
            return File.Exists(PathOf(folder)) ? File.ReadAllText(PathOf(folder)) : null;
        }
        catch (FileNotFoundException)
        {
            // A command that has just taken the lock deleted a dead server's note.
            return null;
        }
    }
}
