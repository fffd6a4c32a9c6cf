namespace CalGrid.Numerics.Computing;

/// <summary>One shard, ready to run. Its partial result crosses the grid as JSON of <paramref name="PartialType"/>.</summary>
/// <param name="Run">A pure function: it may run on any thread of any silo, beside other shards, and more than once.</param>
internal sealed record Shard(Type PartialType, Func<CancellationToken, object> Run);

/// <summary>Shards that may run at once, and the step that turns their partial results, in shard order, into what comes next.</summary>
internal sealed record Round<TResult>(IReadOnlyList<Shard> Shards, Func<IReadOnlyList<object>, Computation<TResult>> Reduce);
