using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>One of a batch of things that are valued, and fail, apart.</summary>
public abstract record BatchRow
{
    private protected BatchRow()
    {
    }

    /// <summary>What the user calls it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Name { get; init; }

    /// <summary>Its row in the file that it came from; by default its place in the batch, from 1.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Row { get; init; }

    /// <summary>Why that row could not be read. It is then reported as a failure, and not valued.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    [JsonInclude]
    internal string? Fault { get; init; }

    /// <summary>As a message names it: "Row 7 (FNCL 6.5)".</summary>
    internal string Label => Name is null ? $"Row {Row}" : $"Row {Row} ({Name})";
}
