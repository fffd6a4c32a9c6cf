using System.Collections.Concurrent;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Silo.Tests;

/// <summary>
/// A job of two rounds whose shards first do what a test tells them: block, throw or kill a silo.
/// Item i gives the sum of its shard numbers plus i, doubled.
/// </summary>
internal sealed record ScriptedRequest(Guid Script, int Items, int Shards) : Request<ScriptedResult>
{
    private static readonly ConcurrentDictionary<Guid, Action<int, int, CancellationToken>> Scripts = [];

    public static RequestFormat Format { get; } = RequestFormat.Standard.With<ScriptedRequest>("scripted");

    public static ScriptedRequest Of(int items, int shards, Action<int, int, CancellationToken> script = null)
    {
        var id = Guid.NewGuid();
        Scripts[id] = script;
        return new ScriptedRequest(id, items, shards);
    }

    public int Expected(int item) => 2 * (Enumerable.Range(0, Shards).Sum() + item);

    internal override Request Resolve(IDataSource source) => this;

    internal override IReadOnlyList<WorkItem> Split() =>
        [.. Enumerable.Range(0, Items).Select(item => new WorkItem($"item-{item}", "scripted", _ => Plan(item)))];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items) =>
        new ScriptedResult([.. items.Select(item => item.Value?.GetInt32())]);

    private Computation<ItemResult> Plan(int item) => Computation
        .Map(Enumerable.Range(0, Shards), (shard, cancellation) =>
        {
            Scripts[Script]?.Invoke(item, shard, cancellation);
            return shard;
        })
        .Then(numbers => Computation.Map(new int[2], (_, _) => numbers.Sum() + item))
        .Select(halves => new ItemResult { Value = Json.ToElement(halves.Sum()) });
}

internal sealed record ScriptedResult(IReadOnlyList<int?> Values) : Result
{
    internal override IEnumerable<Table> Describe() => [];

    internal override Table Export() => throw new NotSupportedException();
}
