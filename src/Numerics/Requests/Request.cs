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
