namespace CalGrid.Grains.Storage;

/// <summary>Durable records, each with a key inside a group. Every method may throw <see cref="StoreUnavailableException"/>.</summary>
internal interface IRecordStore
{
    Task<byte[]?> ReadAsync(string group, string key);

    Task<string[]> ReadKeysAsync(string group);

    Task<Dictionary<string, byte[]>> ReadGroupAsync(string group);

    /// <summary>Makes all the changes, or none.</summary>
    Task WriteAsync(params RecordChange[] changes);

    /// <summary>Makes the change only if its record is still <paramref name="expected"/>; null expects no record.</summary>
    Task<bool> TryWriteAsync(RecordChange change, byte[]? expected);
}

/// <summary>Puts a record; without a value, deletes it; without a key, deletes its whole group.</summary>
[GenerateSerializer, Immutable, Alias("record-change")]
internal sealed record RecordChange(string Group, string? Key, byte[]? Value)
{
    public static RecordChange Put<T>(string group, string key, T value) => new(group, key, RecordFormat.Write(value));

    public static RecordChange Delete(string group, string key) => new(group, key, null);

    public static RecordChange DeleteGroup(string group) => new(group, null, null);
}

/// <summary>The store cannot be reached just now. Whether a write took effect is unknown.</summary>
[GenerateSerializer, Alias("store-unavailable")]
internal sealed class StoreUnavailableException(string message) : Exception(message);
