namespace CalGrid.Grains.Storage;

/// <summary>A store that waits out an outage.</summary>
internal sealed class PatientStore(IRecordStore store, Patience patience, CancellationToken cancellation) : IRecordStore
{
    public Task<byte[]?> ReadAsync(string group, string key) => patience.RunAsync(() => store.ReadAsync(group, key), cancellation);

    public Task<string[]> ReadKeysAsync(string group) => patience.RunAsync(() => store.ReadKeysAsync(group), cancellation);

    public Task<Dictionary<string, byte[]>> ReadGroupAsync(string group) =>
        patience.RunAsync(() => store.ReadGroupAsync(group), cancellation);

    public Task WriteAsync(params RecordChange[] changes) => patience.RunAsync(() => store.WriteAsync(changes), cancellation);

    // A second try could not tell its own first write from a rival's.
    public Task<bool> TryWriteAsync(RecordChange change, byte[]? expected) => store.TryWriteAsync(change, expected);
}
