using System.Text.Json;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Requests;

/// <summary>A piece of work that a user asks for. The same request gives the same answer in a plain loop and on any grid.</summary>
public abstract record Request
{
    private protected Request()
    {
    }

    /// <summary>
    /// Checks the request, and fixes whatever could change later, such as which fit is current.
    /// The request returned is the one that is stored and run.
    /// </summary>
    /// <exception cref="InputException">The request is wrong as a whole.</exception>
    internal abstract Request Resolve(IDataSource source);

    /// <summary>Whether a resolved request is quick and stores nothing, so that it can be answered in place, without a silo.</summary>
    internal virtual bool IsLight(IDataSource source) => false;

    /// <summary>The answer to a request that is quick and needs no store, so that no grid need be opened; else null.</summary>
    /// <exception cref="InputException">The request is wrong as a whole.</exception>
    internal virtual Result? AnswerAlone(CancellationToken cancellation) => null;

    /// <summary>The items, which succeed or fail independently. This must be quick: data is read when an item is planned.</summary>
    internal abstract IReadOnlyList<WorkItem> Split();

    /// <summary>Puts the items' results, in the order of <see cref="Split"/>, together. The caller adds the job and the failures.</summary>
    internal abstract Result Aggregate(IReadOnlyList<ItemResult> items);
}

/// <summary>A request whose answer is a <typeparamref name="TResult"/>.</summary>
/// <typeparam name="TResult">The type of the answer.</typeparam>
public abstract record Request<TResult> : Request
    where TResult : Result
{
    private protected Request()
    {
    }
}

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

/// <summary>Stored data and fits. Both are immutable, so reading them by id or version keeps a computation pure.</summary>
internal interface IDataSource
{
    /// <exception cref="InputException">There is no such dataset.</exception>
    MarketData GetDataset(string id);

    /// <summary>The version that is current, or null if there is none. It may change, so only <see cref="Request.Resolve"/> asks.</summary>
    int? FindCurrentVersion(string instrument, string model);

    /// <summary>A fit; the current one if <paramref name="version"/> is null.</summary>
    /// <exception cref="InputException">There is no such fit; the message says what there is.</exception>
    Fit GetFit(string instrument, string model, int? version);
}
