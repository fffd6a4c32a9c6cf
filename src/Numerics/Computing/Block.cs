namespace CalGrid.Numerics.Computing;

/// <summary>A run of numbered items, such as starts or paths, that one shard handles.</summary>
internal readonly record struct Block(int First, int Count)
{
    /// <summary>Cuts items 0 to <paramref name="total"/> - 1 into blocks of <paramref name="size"/>; the last may be shorter.</summary>
    public static IEnumerable<Block> Split(int total, int size)
    {
        for (long first = 0; first < total; first += size)
        {
            yield return new Block((int)first, (int)Math.Min(size, total - first));
        }
    }
}
