using System.Globalization;

namespace CalGrid.Grains.Jobs;

/// <summary>
/// What a worker is handed: a shard of a round, or the advance into a round, which plans round 0 or reduces the round before.
/// Advances sort first, since each one opens or closes other work; then earlier items go before later ones.
/// </summary>
[GenerateSerializer, Immutable, Alias("step")]
internal readonly record struct Step(int Item, int Round, int Shard) : IComparable<Step>
{
    private const int AdvanceShard = -1;

    public bool IsAdvance => Shard == AdvanceShard;

    /// <summary>
    /// The step's key among the records of its item. Another release may plan other shards, so the key holds the version:
    /// after an upgrade an unfinished item starts again, and its old partials are deleted with the rest.
    /// </summary>
    public string Key => $"{Numerics.Product.Version}/{this}";

    public static Step Advance(int item, int round) => new(item, round, AdvanceShard);

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Round}/{(IsAdvance ? "plan" : Shard)}");

    public int CompareTo(Step other) =>
        (!IsAdvance, Item, Round, Shard).CompareTo((!other.IsAdvance, other.Item, other.Round, other.Shard));
}
