using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Bench.Cluster;

/// <summary>A job whose shards do nothing, so that its time is all the grid's own.</summary>
internal sealed record EmptyShards(int Shards) : Request<CalibrateResult>
{
    public static RequestFormat Format { get; } = RequestFormat.Standard.With<EmptyShards>("empty");

    internal override Request Resolve(IDataSource source) => this;

    internal override IReadOnlyList<WorkItem> Split() =>
    [
        new(null, "empty", _ =>
            Computation.Map(new int[Shards], (_, _) => 1).Select(ones => new ItemResult { Value = Json.ToElement(ones.Sum()) })),
    ];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items) => new CalibrateResult([]);
}
