using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;
using CalGrid.Numerics.Simulation.Exotics;

namespace CalGrid.Numerics.Simulation;

/// <summary>
/// Simulates claims in blocks of paths, a shard for each block and process. Every process draws the same numbers for a path,
/// so differences between claims carry little noise. Only sums are kept: memory does not grow with the paths.
/// </summary>
internal static class MonteCarlo
{
    /// <summary>The paths from which the need of a target error is first judged.</summary>
    public const int PilotPaths = 16_384;

    /// <summary>A target error is given up at this many paths.</summary>
    public const int MostPathsForTarget = 100_000_000;

    private const int FewestPathsPerBlock = 16_384;
    private const int MostBlocks = 64;

    // The error is itself an estimate; a margin saves most second top-ups.
    private const double Margin = 1.1;

    /// <summary>Simulates the paths given, then as many more as the claims' target errors need.</summary>
    /// <exception cref="InputException">The process of a price is not defined on some path.</exception>
    public static Computation<IReadOnlyList<ClaimValue>> Evaluate(IReadOnlyList<Claim> claims, int paths, long seed)
    {
        List<int[]> groups =
        [
            .. claims.Index().GroupBy(claim => (claim.Item.Process, claim.Item.Path?.Watch), claim => claim.Index)
                .Select(group => group.ToArray()),
        ];
        var sums = new ClaimSums[claims.Count];
        return Extend(claims, groups, new Totals(sums, new string?[claims.Count], 0), paths, seed);
    }

    /// <summary>Runs any simulation in blocks of paths that are shards. A block walks its tiles with a <see cref="TileWalker"/>.</summary>
    /// <param name="fewest">The paths of the smallest block that is worth a shard.</param>
    public static Computation<IReadOnlyList<TPartial>> Run<TPartial>(
        int paths, Func<Block, CancellationToken, TPartial> simulate, double fewest = FewestPathsPerBlock)
        where TPartial : notnull => Computation.Map(Blocks(0, paths, fewest), simulate);

    /// <summary>Cuts a run of paths into a bounded number of blocks of whole tiles.</summary>
    public static IEnumerable<Block> Blocks(int first, int count, double fewest = FewestPathsPerBlock)
    {
        var size = Math.Max(Math.Min(fewest, count), count / (double)MostBlocks);
        var tiles = Math.Max(1, (int)Math.Ceiling(size / PathWalker.Paths));
        return Block.Split(count, tiles * PathWalker.Paths).Select(block => block with { First = first + block.First });
    }

    private static Computation<IReadOnlyList<ClaimValue>> Extend(
        IReadOnlyList<Claim> claims, List<int[]> groups, Totals past, int paths, long seed)
    {
        List<(int[] Members, Block Block)> shards =
            [.. from members in groups from block in Blocks(past.Paths, paths - past.Paths) select (members, block)];
        return Computation
            .Map(
                shards,
                (shard, cancellation) => RunBlock([.. shard.Members.Select(index => claims[index])], seed, shard.Block, cancellation))
            .Then(partials =>
            {
                var totals = past.Add(shards.Select(shard => shard.Members).Zip(partials), paths);
                List<ClaimValue> values = [.. totals.Sums.Select((sums, index) => sums.Estimate(paths, totals.Refusals[index]))];
                var excess = claims.Zip(values, (claim, value) => value.StandardError / claim.TargetError).Max();
                return excess > 1 && paths < MostPathsForTarget
                    ? Extend(claims, groups, totals, (int)Math.Min(MostPathsForTarget, Margin * excess.Value * excess.Value * paths), seed)
                    : Computation.Done<IReadOnlyList<ClaimValue>>(values);
            });
    }

    private static Outcome<ClaimSums[]> RunBlock(List<Claim> claims, long seed, Block block, CancellationToken cancellation)
    {
        try
        {
            var sums = claims[0].Path is null
                ? Lanes.RunWidest(new ClaimKernel(claims, seed, block, cancellation))
                : PathClaimKernel.Run(claims, seed, block, cancellation);
            return new(sums, null);
        }
        catch (InputException refusal) when (!claims.Exists(claim => claim.IsPrice))
        {
            return new(null, refusal.Message);
        }
    }

    private sealed record Totals(ClaimSums[] Sums, string?[] Refusals, int Paths)
    {
        private static readonly ClaimSums Unknown = new(double.NaN, double.NaN, double.NaN, 0, 0, double.NaN);

        public Totals Add(IEnumerable<(int[] Members, Outcome<ClaimSums[]> Partial)> blocks, int paths)
        {
            var totals = new Totals([.. Sums], [.. Refusals], paths);
            foreach (var (members, partial) in blocks)
            {
                for (var member = 0; member < members.Length; member++)
                {
                    totals.Sums[members[member]] += partial.Value?[member] ?? Unknown;
                    totals.Refusals[members[member]] ??= partial.Refusal;
                }
            }

            return totals;
        }
    }
}
