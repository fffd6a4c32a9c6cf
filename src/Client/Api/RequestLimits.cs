using System.Text.Json;
using System.Text.Json.Nodes;
using CalGrid.Numerics;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Api;

/// <summary>Refuses a request that is too large, by the names of its members and settings, before any model sees it.</summary>
internal sealed class RequestLimits(ApiSettings limits)
{
    public void Check(JsonNode? request)
    {
        if (request is not JsonObject members)
        {
            return;
        }

        int Count(string name) => (members[name] as JsonArray)?.Count ?? 1;
        Check("instruments times models", (double)Count("instruments") * Count("models"), limits.MaxItems, nameof(limits.MaxItems));
        foreach (var model in members["models"] as JsonArray ?? [])
        {
            CheckVariants(model?.GetValueKind() == JsonValueKind.String ? (string?)model : null);
        }

        foreach (var (name, value) in members.Concat(members["settings"] as JsonObject ?? []))
        {
            CheckSetting(
                name,
                value?.GetValueKind() == JsonValueKind.String ? (string?)value
                    : value is JsonValue or JsonArray { Count: < 100 } ? value.ToJsonString()
                    : null);
        }
    }

    /// <param name="name">A setting's name, perhaps with its model before a dot.</param>
    /// <param name="text">Its value, or a list of them.</param>
    public void CheckSetting(string name, string? text)
    {
        CheckVariants(text);
        var largest = text?.Split(',', '/', '[', ']', '"').Max(item => Text.ToNumber(item)) ?? 0;
        switch (name.Split('.')[^1])
        {
            case ("steps" or "hedges") and var counted:
                Check(counted, largest, limits.MaxSteps, nameof(limits.MaxSteps));
                break;
            case ("paths" or "scenarios") and var counted:
                Check(counted, largest, limits.MaxPaths, nameof(limits.MaxPaths));
                break;
            case "starts":
                Check("starts", largest, limits.MaxStarts, nameof(limits.MaxStarts));
                break;
        }
    }

    public void CheckContracts(long count) => Check("contracts", count, limits.MaxContracts, nameof(limits.MaxContracts));

    // A model's name may carry settings, as in MODEL:starts=24, and so may the members of a pool.
    private void CheckVariants(string? text)
    {
        foreach (var part in text?.Split(':', ',', '"') ?? [])
        {
            if (part.Split('=', StringSplitOptions.TrimEntries) is [.., var name, var value])
            {
                CheckSetting(name, value);
            }
        }
    }

    private static void Check(string what, double asked, int most, string setting)
    {
        if (asked > most)
        {
            throw new InputException(
                $"This server allows at most {most} {what} (its setting Api:{setting}), but the request has {Text.Of(asked)}.");
        }
    }
}
