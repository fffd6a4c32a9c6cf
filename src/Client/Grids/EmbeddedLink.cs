using CalGrid.Client.Output;
using CalGrid.Grains;
using CalGrid.Grains.Storage;
using CalGrid.Silo.Embedded;
using Microsoft.Extensions.Logging;

namespace CalGrid.Client.Grids;

/// <summary>A store folder, and a silo inside this process once something has to be computed or changed.</summary>
/// <param name="say">Tells the user of waits and warnings.</param>
/// <param name="serviceLog">A server's log. A command has none, and is told only of CalGrid's own warnings.</param>
internal sealed class EmbeddedLink(StoreFolder folder, GridOptions options, Action<string> say, Action<ILoggingBuilder>? serviceLog)
    : ISiloLink
{
    private readonly Lock _lock = new();
    private SqliteRecordStore? _store;
    private IDisposable? _storeLock;
    private Task<EmbeddedSilo>? _silo;

    public bool OutlivesProcess => false;

    public bool HasSilo => _silo is { IsCompletedSuccessfully: true };

    public bool IsHeldByAnother => _storeLock is null && folder.IsLocked;

    public IRecordStore Store => _store is not null || folder.Exists ? Open() : NoRecords.Instance;

    public async Task<IGrainFactory> GetGrainsAsync(CancellationToken cancellation)
    {
        lock (_lock)
        {
            _silo ??= Task.Run(() => StartAsync(cancellation), CancellationToken.None);
        }

        return (await _silo).Grains;
    }

    public async ValueTask DisposeAsync()
    {
        if (HasSilo)
        {
            await (await _silo!).DisposeAsync();
        }

        _store?.Dispose();
        _storeLock?.Dispose();
    }

    private SqliteRecordStore Open()
    {
        lock (_lock)
        {
            return _store ??= folder.Open();
        }
    }

    private async Task<EmbeddedSilo> StartAsync(CancellationToken cancellation)
    {
        var store = Open();
        _storeLock = await folder.LockAsync(
            () => say($"Waiting for another calgrid command that is using {folder.Path}."),
            () => CheckNotServedAsync(cancellation),
            cancellation);
        ServerNote.Reset(folder, isServer: serviceLog is not null);
        return await EmbeddedSilo.StartAsync(store, options, resumesJobs: serviceLog is not null, serviceLog ?? LogWarnings);
    }

    private async Task CheckNotServedAsync(CancellationToken cancellation)
    {
        if (await ServerNote.FindAsync(folder, cancellation) is { } server)
        {
            throw new StoreServedException(folder.Path, server);
        }
    }

    private void LogWarnings(ILoggingBuilder logging) =>
        logging
            .AddFilter(
                (category, level) => level >= LogLevel.Warning && category?.StartsWith(nameof(CalGrid), StringComparison.Ordinal) == true)
            .AddProvider(new TerminalLog(warning => say($"warning: {warning}")));

    private sealed class NoRecords : IRecordStore
    {
        public static NoRecords Instance { get; } = new();

        public Task<byte[]?> ReadAsync(string group, string key) => Task.FromResult<byte[]?>(null);

        public Task<string[]> ReadKeysAsync(string group) => Task.FromResult<string[]>([]);

        public Task<Dictionary<string, byte[]>> ReadGroupAsync(string group) => Task.FromResult<Dictionary<string, byte[]>>([]);

        public Task WriteAsync(params RecordChange[] changes) => throw new InvalidOperationException("The store has not been created.");

        public Task<bool> TryWriteAsync(RecordChange change, byte[]? expected) =>
            throw new InvalidOperationException("The store has not been created.");
    }
}
