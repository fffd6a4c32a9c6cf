using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;

namespace CalGrid.Grains.Storage;

/// <param name="Added">When the dataset was last offered; pruning spares recent ones.</param>
internal sealed record DatasetManifest(int Chunks, DateTime Added);

/// <summary>Stores datasets under the hash of their content, in chunks, so that no message or write is large.</summary>
internal sealed class DatasetRecords(IRecordStore store)
{
    private const int ChunkBytes = 1 << 20;

    /// <summary>Stores the bytes of <see cref="DatasetFormat"/> unless they are there already, and gives their id.</summary>
    public async Task<string> AddAsync(byte[] content, DateTime now)
    {
        var id = DatasetFormat.IdOf(content);
        var chunks = (content.Length + ChunkBytes - 1) / ChunkBytes;
        if (await store.ReadAsync(Groups.Datasets, id) is null)
        {
            for (var chunk = 0; chunk < chunks; chunk++)
            {
                var bytes = content[(chunk * ChunkBytes)..(int)Math.Min(content.Length, (chunk + 1L) * ChunkBytes)];
                await store.WriteAsync(new RecordChange(Groups.Chunks(id), Groups.Key(chunk), bytes));
            }
        }

        // The manifest comes last, so a dataset that has one is whole.
        await store.WriteAsync(RecordChange.Put(Groups.Datasets, id, new DatasetManifest(chunks, now)));
        return id;
    }

    public async Task<MarketData> ReadAsync(string id) => DatasetFormat.Read((await ReadContentAsync(id)).Span);

    public async Task<ReadOnlyMemory<byte>> ReadContentAsync(string id)
    {
        var manifest = await store.FindAsync<DatasetManifest>(Groups.Datasets, id)
            ?? throw new InputException($"Unknown dataset '{id}'.").AsNotFound();
        using var buffer = new MemoryStream();
        for (var chunk = 0; chunk < manifest.Chunks; chunk++)
        {
            buffer.Write(await store.ReadAsync(Groups.Chunks(id), Groups.Key(chunk)));
        }

        var content = buffer.GetBuffer().AsMemory(0, (int)buffer.Length);
        return DatasetFormat.IdOf(content.Span) == id
            ? content
            : throw new InvalidDataException($"The stored dataset {id} is damaged: its content no longer has that hash.");
    }
}
