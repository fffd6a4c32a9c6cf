using CalGrid.Numerics.Computing;

namespace CalGrid.Numerics.Sampling;

/// <summary>
/// Simulates a tile of paths at a time, in memory that is reused from tile to tile: of a price, of forward rates or of a mortgage pool.
/// A tile depends on the seed and the number of its first path alone. Not thread-safe.
/// </summary>
internal abstract class TileWalker(int pathsPerTile)
{
    /// <summary>Begins the tile of paths that are numbered from <paramref name="firstPath"/>.</summary>
    public abstract void Restart(long seed, long firstPath);

    /// <summary>Begins each tile of a block in turn, and gives its paths, numbered within the block. The last may have fewer.</summary>
    /// <param name="offset">Added to the numbers of the paths, for a sample that must be apart from another.</param>
    public IEnumerable<Block> Tiles(long seed, Block block, CancellationToken cancellation, long offset = 0)
    {
        foreach (var tile in Block.Split(block.Count, pathsPerTile))
        {
            cancellation.ThrowIfCancellationRequested();
            Restart(seed, offset + block.First + tile.First);
            yield return tile;
        }
    }
}
