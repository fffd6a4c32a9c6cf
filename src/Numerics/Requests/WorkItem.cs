using System.Text.Json;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Requests;

/// <summary>The part of a request that concerns one instrument and model.</summary>
internal sealed record WorkItem(string? Instrument, string Model, Func<IDataSource, Computation<ItemResult>> Plan)
{
    /// <summary>What tells the item from others of its instrument and model, such as "Window 3".</summary>
    public string? Part { get; init; }

    /// <summary>The item's computation, in which a refusal of the input becomes the item's failure.</summary>
    public Computation<ItemResult> Attempt(IDataSource source) =>
        Computation.Attempt(() => Plan(source)).Select(outcome => outcome.Value ?? Fail(outcome.Refusal!));

    public ItemResult Fail(string reason) =>
        new() { Failures = [new Failure(Instrument, Model, Part is null ? reason : $"{Part}: {reason}")] };
}

/// <summary>What an item gives. Whoever runs it stores the fits with their instrument, which numbers them.</summary>
internal sealed record ItemResult
{
    public IReadOnlyList<Fit> Fits { get; init; } = [];

    public IReadOnlyList<Failure> Failures { get; init; } = [];

    /// <summary>Anything else that the request's <see cref="Request.Aggregate"/> needs.</summary>
    public JsonElement? Value { get; init; }

    /// <summary>Whether <see cref="Value"/> only gives the details of the failures, so that the item has not succeeded.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool OnlyExplains { get; init; }

    internal bool HasAnswer => Fits.Count > 0 || (Value is not null && !OnlyExplains);
}
