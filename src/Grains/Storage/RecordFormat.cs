using System.Text.Json;
using CalGrid.Numerics;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Grains.Storage;

/// <summary>Every record is the JSON object <c>{ "format": N, "value": ... }</c>, with no CLR type names.</summary>
internal static class RecordFormat
{
    /// <summary>Raise this with any change that an earlier release could misread, and keep reading the older formats.</summary>
    public const int Version = 1;

    private const string VersionKey = "format";

    public static byte[] Write<T>(T value) => Write(value, typeof(T));

    public static byte[] Write(object? value, Type type)
    {
        using var buffer = new MemoryStream();
        using (var writer = new Utf8JsonWriter(buffer))
        {
            writer.WriteStartObject();
            writer.WriteNumber(VersionKey, Version);
            writer.WritePropertyName("value");
            JsonSerializer.Serialize(writer, value, type, Json.Exact);
            writer.WriteEndObject();
        }

        return buffer.ToArray();
    }

    public static T Read<T>(byte[] record) => (T)Read(record, typeof(T));

    public static object Read(byte[] record, Type type)
    {
        using var document = JsonDocument.Parse(record);
        var format = document.RootElement.GetProperty(VersionKey).GetInt32();
        if (format > Version)
        {
            throw new InputException(
                $"The store has format {format}, which a newer CalGrid wrote; this is version {Product.Version}, "
                + $"which reads formats up to {Version}. Upgrade CalGrid to open it. Nothing was changed.");
        }

        return document.RootElement.GetProperty("value").Deserialize(type, Json.Exact)!;
    }

    public static async Task<T?> FindAsync<T>(this IRecordStore store, string group, string key)
        where T : class => await store.ReadAsync(group, key) is { } record ? Read<T>(record) : null;

    /// <summary>Refuses a store of a newer format before anything is written to it, and marks a new store with this one.</summary>
    public static async Task CheckAsync(IRecordStore store)
    {
        if (await store.FindAsync<string>(Groups.Store, VersionKey) is null)
        {
            await store.TryWriteAsync(RecordChange.Put(Groups.Store, VersionKey, $"created by CalGrid {Product.Version}"), expected: null);
        }
    }
}
