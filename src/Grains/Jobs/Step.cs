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
    public string Key => string.Create(CultureInfo.InvariantCulture, $"{Numerics.Product.Version}/{Round}/{(IsAdvance ? "plan" : Shard)}");

    public static Step Advance(int item, int round) => new(item, round, AdvanceShard);

    public int CompareTo(Step other) => (!IsAdvance, Item, Round, Shard).CompareTo((!other.IsAdvance, other.Item, other.Round, other.Shard));
}
