using System.Runtime.CompilerServices;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Sampling;

/// <summary>
/// The <see cref="RandomStream"/>s of consecutive paths, one in each lane. No draw rejects, so every path uses its numbers
/// in step with the others, and in the same way under any parameters. Not thread-safe.
/// </summary>
/// <param name="vectors">How many vectors one draw fills.</param>
internal sealed class LaneRandom<TLanes>(int vectors)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int Words = 4;

    private readonly LaneBuffer<TLanes> _state = new(Words * vectors);
    private readonly LaneBuffer<TLanes> _spare = new(vectors);
    private bool _hasSpare;

    /// <summary>Set on a copy of the streams that draws the first part of a step.</summary>
    public NormalBridge<TLanes>? Bridge { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restart(long seed, long firstPath)
    {
        _hasSpare = false;
        for (var path = 0; path < vectors * TLanes.Count; path++)
        {
            var (vector, lane) = Math.DivRem(path, TLanes.Count);
            for (var word = 0; word < Words; word++)
            {
                _state[(Words * vector) + word, lane] =
                    BitConverter.UInt64BitsToDouble(RandomStream.StateWord(seed, firstPath + path, word));
            }
        }
    }

    public void CopyFrom(LaneRandom<TLanes> other)
    {
        other._state.Span.CopyTo(_state.Span);
        other._spare.Span.CopyTo(_spare.Span);
        _hasSpare = other._hasSpare;
    }

    /// <summary>Uniform numbers on the open interval (0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillUniform(Span<TLanes> destination)
    {
        var state = _state.Span;
        for (var vector = 0; vector < destination.Length; vector++)
        {
            destination[vector] = Next(state.Slice(Words * vector, Words));
        }
    }

    /// <summary>One vector of uniform numbers. The paths outside the mask keep their place in their streams.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TLanes NextUniform(int vector, TLanes mask)
    {
        var words = _state.Span.Slice(Words * vector, Words);
        var (first, second, third, fourth) = (words[0], words[1], words[2], words[3]);
        var uniform = Next(words);
        words[0] = TLanes.Select(mask, words[0], first);
        words[1] = TLanes.Select(mask, words[1], second);
        words[2] = TLanes.Select(mask, words[2], third);
        words[3] = TLanes.Select(mask, words[3], fourth);
        return uniform;
    }

    /// <summary>Uniform numbers that an inverse distribution function turns into shocks.</summary>
    public void FillQuantiles(Span<TLanes> destination)
    {
        FillUniform(destination);
        Bridge?.BlendQuantiles(destination);
    }

    /// <summary>Standard normal numbers.</summary>
    public void FillNormal(Span<TLanes> destination)
    {
        FillBoxMuller(destination);
        Bridge?.Blend(destination);
    }

    // Every second call takes the other halves of the pairs.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillBoxMuller(Span<TLanes> destination)
    {
        var spare = _spare.Span;
        _hasSpare = !_hasSpare;
        if (!_hasSpare)
        {
            spare.CopyTo(destination);
            return;
        }

        FillUniform(destination);
        FillUniform(spare);
        ToRadius(destination);
        for (var vector = 0; vector < destination.Length; vector++)
        {
            spare[vector] = destination[vector] * LaneMath.SinCosOfTurn(spare[vector] - TLanes.Of(0.5), out var cosine);
            destination[vector] *= cosine;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToRadius(Span<TLanes> uniforms)
    {
        foreach (ref var value in uniforms)
        {
            value = TLanes.Sqrt(TLanes.Of(-2) * LaneMath.LogOfPositive(value));
        }
    }

    /// <summary>One step of xoshiro256++. Its top 52 bits become the mantissa of a number in [1, 2), which is then shifted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Next(Span<TLanes> words)
    {
        var first = words[0];
        var second = words[1];
        var sum = TLanes.AddBits(first, words[3]);
        var bits = TLanes.AddBits(TLanes.XorBits(TLanes.ShiftBitsLeft(sum, 23), TLanes.ShiftBitsRight(sum, 64 - 23)), first);
        var third = TLanes.XorBits(words[2], first);
        var fourth = TLanes.XorBits(words[3], second);
        words[0] = TLanes.XorBits(first, fourth);
        words[1] = TLanes.XorBits(second, third);
        words[2] = TLanes.XorBits(third, TLanes.ShiftBitsLeft(second, 17));
        words[3] = TLanes.XorBits(TLanes.ShiftBitsLeft(fourth, 45), TLanes.ShiftBitsRight(fourth, 64 - 45));
        return TLanes.AddBits(TLanes.ShiftBitsRight(bits, 12), TLanes.Of(1)) - TLanes.Of(1 - (0.5 / (1L << 52)));
    }
}
