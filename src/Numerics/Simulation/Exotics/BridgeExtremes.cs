using System.Numerics.Tensors;
using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Simulation.Exotics;

/// <summary>
/// The extremes of continuous paths that are seen only at some times. Between log prices a and b, with variance v, a Brownian
/// bridge reaches (a + b ± sqrt((b - a)^2 - 2 v ln U)) / 2 for a uniform U. Each extreme has its true law, though the pair has not.
/// </summary>
internal sealed class BridgeExtremes
{
    private readonly double[] _lowest = new double[PathWalker.Paths];
    private readonly double[] _highest = new double[PathWalker.Paths];
    private readonly double[] _before = new double[PathWalker.Paths];
    private readonly double[] _now = new double[PathWalker.Paths];
    private readonly double[] _draws = new double[PathWalker.Paths];
    private RandomStream _random = new(0, 0);

    // Negative items keep these streams apart from those of the paths.
    public void Restart(long seed, long firstPath)
    {
        _random = new RandomStream(seed, -1 - firstPath);
        Array.Clear(_lowest);
        Array.Clear(_highest);
        Array.Clear(_before);
    }

    /// <param name="prices">As multiples of the spot.</param>
    /// <param name="length">The years since the last prices.</param>
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> prices, ReadOnlySpan<double> volatilities, double length)
    {
        for (var path = 0; path < _draws.Length; path++)
        {
            _draws[path] = _random.NextDouble();
        }

        TensorPrimitives.Log<double>(_draws, _draws);
        TensorPrimitives.Max(prices, 1e-300, _now);
        TensorPrimitives.Log<double>(_now, _now);
        for (var path = 0; path < _now.Length; path++)
        {
            var (middle, half) = ((_now[path] + _before[path]) / 2, (_now[path] - _before[path]) / 2);
            var reach = Math.Sqrt((half * half) - (0.5 * length * volatilities[path] * volatilities[path] * _draws[path]));
            _lowest[path] = double.MinNative(_lowest[path], middle - reach);

            // A path that has been absorbed has a huge volatility, which must not throw its highest price up.
            _highest[path] = double.MaxNative(_highest[path], middle + double.MinNative(reach, Math.Abs(half) + 1));
            _before[path] = _now[path];
        }
    }

    public void Read(Span<double> lowest, Span<double> highest)
    {
        Elementary.Exp(_lowest, lowest);
        Elementary.Exp(_highest, highest);
    }
}
