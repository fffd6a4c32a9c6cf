namespace CalGrid.Numerics.Computing;

/// <summary>Builds and combines computations.</summary>
internal static class Computation
{
    public static Computation<TResult> Done<TResult>(TResult result) => new(result);

    /// <summary>One round: runs each shard, and gives the partial results in the order of <paramref name="shards"/>.</summary>
    public static Computation<IReadOnlyList<TPartial>> Map<TShard, TPartial>(
        IEnumerable<TShard> shards,
        Func<TShard, CancellationToken, TPartial> run)
        where TPartial : notnull
    {
        List<Shard> planned = [.. shards.Select(shard => new Shard(typeof(TPartial), cancellation => run(shard, cancellation)))];
        static Computation<IReadOnlyList<TPartial>> Reduce(IReadOnlyList<object> partials) => new([.. partials.Cast<TPartial>()]);
        return planned.Count == 0 ? Reduce([]) : new(new Round<IReadOnlyList<TPartial>>(planned, Reduce));
    }

    /// <summary>One round of a single shard.</summary>
    public static Computation<TPartial> Shard<TPartial>(Func<CancellationToken, TPartial> run)
        where TPartial : notnull => Map([run], (own, cancellation) => own(cancellation)).Select(partials => partials[0]);

    /// <summary>Runs computations side by side: each round holds the pending shards of all of them.</summary>
    public static Computation<IReadOnlyList<TResult>> All<TResult>(IEnumerable<Computation<TResult>> computations)
    {
        var parts = computations.ToList();
        List<Shard> shards = [.. parts.SelectMany(part => part.Pending?.Shards ?? [])];
        return shards.Count == 0
            ? new([.. parts.Select(part => part.Result)])
            : new(new Round<IReadOnlyList<TResult>>(shards, partials => All(ReduceEach(parts, partials))));
    }

    /// <summary>Runs two computations of different kinds side by side.</summary>
    public static Computation<(TFirst First, TSecond Second)> Both<TFirst, TSecond>(Computation<TFirst> first, Computation<TSecond> second)
        where TFirst : class
        where TSecond : class =>
        All([first.Select<object>(result => result), second.Select<object>(result => result)])
            .Select(both => ((TFirst)both[0], (TSecond)both[1]));

    /// <summary>
    /// Turns an <see cref="InputException"/> from any step into a value, so that one refusal does not end its neighbours.
    /// </summary>
    public static Computation<Outcome<TResult>> Attempt<TResult>(Func<Computation<TResult>> plan)
    {
        Computation<TResult> computation;
        try
        {
            computation = plan();
        }
        catch (InputException refusal)
        {
            return Done(new Outcome<TResult>(default, refusal.Message));
        }

        return computation.Pending is { } round
            ? new(new Round<Outcome<TResult>>([.. round.Shards.Select(AttemptedShard.Wrap)], partials => ReduceAttempted(round, partials)))
            : Done(new Outcome<TResult>(computation.Result, null));
    }

    private static Computation<Outcome<TResult>> ReduceAttempted<TResult>(Round<TResult> round, IReadOnlyList<object> partials) =>
        Attempt(() => round.Reduce([.. partials.Select(AttemptedShard.Unwrap)]));

    private static IEnumerable<Computation<TResult>> ReduceEach<TResult>(List<Computation<TResult>> parts, IReadOnlyList<object> partials)
    {
        var next = 0;
        foreach (var part in parts)
        {
            var own = new object[part.Pending?.Shards.Count ?? 0];
            for (var index = 0; index < own.Length; index++)
            {
                own[index] = partials[next++];
            }

            yield return part.Pending?.Reduce(own) ?? part;
        }
    }
}
