using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Simulation;

/// <summary>Sums the payoffs of claims on one process over a block of paths, a tile at a time.</summary>
internal sealed class ClaimKernel(
    IReadOnlyList<Claim> claims, long seed, Block block, CancellationToken cancellation) : ILaneKernel<ClaimSums[]>
{
    private readonly double[] _logReturns = new double[PathWalker.Paths];
    private readonly double[] _growths = new double[PathWalker.Paths];
    private readonly double[] _controls = new double[PathWalker.Paths];
    private readonly double[] _discounts = new double[PathWalker.Paths];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClaimSums[] Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes>
    {
        var walker = claims[0].Process.CreateWalker<TLanes>();
        var byTime = Enumerable.Range(0, claims.Count).OrderBy(index => claims[index].Time).ToArray();
        var sums = new ClaimSums[claims.Count];
        foreach (var tile in walker.Tiles(seed, block, cancellation))
        {
            var (time, shared) = (double.NaN, default(ClaimSums));
            foreach (var index in byTime)
            {
                if (claims[index].Time != time)
                {
                    time = claims[index].Time;
                    shared = Observe(walker, time, tile.Count);
                }

                var (payoffs, squares, products) = SumPayoffs<TLanes>(claims[index]);
                sums[index] += shared with { P = Lanes.Total(payoffs), PP = Lanes.Total(squares), PC = Lanes.Total(products) };
            }
        }

        return sums;
    }

    /// <summary>
    /// Reads the tile at a time. The paths of a last tile beyond <paramref name="paths"/> are zeroed, and so pay nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ClaimSums Observe(PathWalker walker, double time, int paths)
    {
        walker.ObserveAlone(time, _logReturns);
        walker.ReadDiscounts(_discounts);
        Elementary.Exp(_logReturns, _growths);
        _growths.AsSpan(paths).Clear();
        _discounts.AsSpan(paths).Clear();
        var (controls, controlSquares, sizes) = (0.0, 0.0, 0.0);
        for (var path = 0; path < paths; path++)
        {
            _controls[path] = _growths[path] - 1;
            controls += _controls[path];
            controlSquares += _controls[path] * _controls[path];
            sizes += Math.Abs(_controls[path]);
        }

        return new ClaimSums(0, 0, 0, controls, controlSquares, sizes);
    }

    // A call after the loop would make the JIT keep the three sums in memory.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (TLanes Payoffs, TLanes Squares, TLanes Products) SumPayoffs<TLanes>(Claim claim)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        var growths = MemoryMarshal.Cast<double, TLanes>(_growths);
        var controls = MemoryMarshal.Cast<double, TLanes>(_controls)[..growths.Length];
        var discounts = MemoryMarshal.Cast<double, TLanes>(_discounts)[..growths.Length];
        var (forward, strike) = (TLanes.Of(claim.Sign * claim.Forward), TLanes.Of(claim.Sign * claim.Strike));
        var (sign, isSlope) = (TLanes.Of(claim.Sign), claim.IsSlope);
        TLanes zero = default, sum = default, squares = default, products = default;
        for (var index = 0; index < growths.Length; index++)
        {
            var gain = (forward * growths[index]) - (strike * discounts[index]);
            var payoff = TLanes.Select(TLanes.LessThan(zero, gain), isSlope ? sign * growths[index] : gain, zero);
            sum += payoff;
            TLanes.Accumulate(ref squares, payoff, payoff);
            TLanes.Accumulate(ref products, payoff, controls[index]);
        }

        return (sum, squares, products);
    }
}
