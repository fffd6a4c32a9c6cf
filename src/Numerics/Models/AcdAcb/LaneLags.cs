using System.Runtime.CompilerServices;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>The recent values of a recursion for a tile of paths, newest first, with the weight of each lag.</summary>
/// <param name="start">The values that every path begins with; at least as many as there are weights.</param>
internal sealed class LaneLags<TLanes>(double[] start, double[] weights)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly LaneBuffer<TLanes> _values = new(start.Length * PathWalker.Paths / TLanes.Count);

    public void Reset()
    {
        var values = _values.Span;
        for (var index = 0; index < values.Length; index++)
        {
            values[index] = TLanes.Of(start[index % start.Length]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Newest(int vector) => _values.Span[vector * start.Length];

    /// <summary>Puts a value in front for the paths of the mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(int vector, TLanes mask, TLanes value)
    {
        foreach (ref var entry in _values.Span.Slice(vector * start.Length, start.Length))
        {
            var older = entry;
            entry = TLanes.Select(mask, value, older);
            value = older;
        }
    }

    /// <summary>Adds the weighted lags to a sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes AddTo(TLanes sum, int vector)
    {
        var values = _values.Span.Slice(vector * start.Length, weights.Length);
        for (var lag = 0; lag < values.Length; lag++)
        {
            sum = TLanes.MultiplyAdd(TLanes.Of(weights[lag]), values[lag], sum);
        }

        return sum;
    }
}
