using Orleans.Concurrency;

namespace CalGrid.Grains.Storage;

/// <summary>The store as a cluster's clients reach it: through a silo, so that their certificate is checked.</summary>
[Alias("store")]
internal interface IStoreGrain : IGrainWithIntegerKey
{
    [Alias("read"), ResponseTimeout("00:00:10")]
    Task<byte[]?> ReadAsync(string group, string key);

    [Alias("read-keys"), ResponseTimeout("00:00:10")]
    Task<string[]> ReadKeysAsync(string group);

    [Alias("read-group")]
    Task<Dictionary<string, byte[]>> ReadGroupAsync(string group);

    [Alias("write")]
    Task WriteAsync(RecordChange[] changes);

    [Alias("try-write")]
    Task<bool> TryWriteAsync(RecordChange change, byte[]? expected);
}

/// <inheritdoc cref="IStoreGrain"/>
[GrainType("store"), StatelessWorker(1), Reentrant]
internal sealed class StoreGrain(IRecordStore store) : Grain, IStoreGrain
{
    public Task<byte[]?> ReadAsync(string group, string key) => store.ReadAsync(group, key);

    public Task<string[]> ReadKeysAsync(string group) => store.ReadKeysAsync(group);

    public Task<Dictionary<string, byte[]>> ReadGroupAsync(string group) => store.ReadGroupAsync(group);

    public Task WriteAsync(RecordChange[] changes) => store.WriteAsync(changes);

    public Task<bool> TryWriteAsync(RecordChange change, byte[]? expected) => store.TryWriteAsync(change, expected);
}
