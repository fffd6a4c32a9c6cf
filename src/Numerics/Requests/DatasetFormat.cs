using System.Security.Cryptography;
using System.Text.Json;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>The bytes of a dataset, and the id that they give it.</summary>
internal static class DatasetFormat
{
    public static byte[] Write(MarketData data) => JsonSerializer.SerializeToUtf8Bytes(data, Json.Exact);

    public static MarketData Read(ReadOnlySpan<byte> content) => JsonSerializer.Deserialize<MarketData>(content, Json.Exact)!;

    public static string IdOf(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));
}
