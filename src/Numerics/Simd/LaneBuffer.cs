using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CalGrid.Numerics.Simd;

/// <summary>A zeroed array of vectors that starts on a cache line, so that no load straddles two lines.</summary>
internal readonly struct LaneBuffer<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int CacheLineBytes = 64;

    private readonly double[] _storage;
    private readonly int _offset;

    public LaneBuffer(int length)
    {
        Length = length;
        _storage = GC.AllocateArray<double>(checked((length * TLanes.Count) + (CacheLineBytes / sizeof(double))), pinned: true);
        var address = Marshal.UnsafeAddrOfPinnedArrayElement(_storage, 0);
        _offset = (int)(-address & (CacheLineBytes - 1)) / sizeof(double);
    }

    public int Length { get; }

    public Span<TLanes> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.As<double, TLanes>(ref _storage[_offset]), Length);
    }

    /// <summary>The vectors in fours, without bounds checks.</summary>
    public Unchecked<Quad<TLanes>> UnsafeQuads
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(MemoryMarshal.CreateSpan(ref Unsafe.As<double, Quad<TLanes>>(ref _storage[_offset]), Length / Quad<TLanes>.Size));
    }

    /// <summary>One lane of one vector.</summary>
    public ref double this[int index, int lane] => ref Lanes.At(ref Span[index], lane);
}
