using System.Text;
using Orleans.Runtime;
using Orleans.Storage;

namespace CalGrid.Grains.Storage;

/// <summary>
/// Keeps grain state as records, so that embedded and clustered stores share one format. The state's name is the group.
/// The ETag is the record's own text: a grain that was superseded while its silo was frozen cannot overwrite its successor.
/// </summary>
internal sealed class RecordGrainStorage(IRecordStore store) : IGrainStorage
{
    public async Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var record = await store.ReadAsync(stateName, grainId.Key.ToString()!);
        grainState.State = record is null ? default! : RecordFormat.Read<T>(record);
        Remember(grainState, record);
    }

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        ReplaceAsync(RecordChange.Put(stateName, grainId.Key.ToString()!, grainState.State), grainState);

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        ReplaceAsync(RecordChange.Delete(stateName, grainId.Key.ToString()!), grainState);

    private static void Remember<T>(IGrainState<T> grainState, byte[]? record)
    {
        grainState.RecordExists = record is not null;
        grainState.ETag = record is null ? null! : Encoding.UTF8.GetString(record);
    }

    private async Task ReplaceAsync<T>(RecordChange change, IGrainState<T> grainState)
    {
        if (!await store.TryWriteAsync(change, grainState.ETag is { } text ? Encoding.UTF8.GetBytes(text) : null))
        {
            throw new InconsistentStateException($"Another activation has changed {change.Group}/{change.Key}.");
        }

        Remember(grainState, change.Value);
    }
}
