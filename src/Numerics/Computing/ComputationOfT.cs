namespace CalGrid.Numerics.Computing;

/// <summary>
/// Heavy work as a value: either a result, or a round of shards whose reduction gives the next computation.
/// </summary>
/// <remarks>
/// Building the value is the <i>plan</i> step. Only partial results are ever stored or sent: a silo that is handed a shard
/// plans again from the request and replays earlier reductions from their stored partials. So plan, run and reduce must be
/// pure, and the plan and all reductions but the last should be light. Partials must survive a trip through JSON.
/// </remarks>
internal sealed class Computation<TResult>
{
    private readonly TResult? _result;

    public Computation(TResult result) => _result = result;

    public Computation(Round<TResult> pending) => Pending = pending;

    /// <summary>The round to run next, or null when <see cref="Result"/> is known.</summary>
    public Round<TResult>? Pending { get; }

    public TResult Result => Pending is null ? _result! : throw new InvalidOperationException("The computation has shards left to run.");

    /// <summary>Continues with further rounds that depend on this result.</summary>
    public Computation<TNext> Then<TNext>(Func<TResult, Computation<TNext>> next) => Pending is { } round
        ? new(new Round<TNext>(round.Shards, partials => round.Reduce(partials).Then(next)))
        : next(Result);

    /// <summary>Reduces this result to another.</summary>
    public Computation<TNext> Select<TNext>(Func<TResult, TNext> reduce) => Then(result => Computation.Done(reduce(result)));

    /// <summary>The plain loop: runs every shard in order on the calling thread.</summary>
    public TResult Run(CancellationToken cancellation = default)
    {
        var current = this;
        while (current.Pending is { } round)
        {
            var partials = new object[round.Shards.Count];
            for (var index = 0; index < partials.Length; index++)
            {
                cancellation.ThrowIfCancellationRequested();
                partials[index] = round.Shards[index].Run(cancellation);
            }

            current = round.Reduce(partials);
        }

        return current.Result;
    }
}
