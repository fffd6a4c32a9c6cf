using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CalGrid.Numerics.Simd;

/// <summary>A span whose bounds only debug builds check, for inner loops in which the check costs as much as the arithmetic.</summary>
internal readonly ref struct Unchecked<T>
{
    private readonly ref T _first;
#if DEBUG
    private readonly int _length;
#endif

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Unchecked(Span<T> items)
    {
        _first = ref MemoryMarshal.GetReference(items);
#if DEBUG
        _length = items.Length;
#endif
    }

    public ref T this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
#if DEBUG
            // Debug.Assert may return, so every vector would be saved to memory around it.
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((nuint)index, (nuint)_length);
#endif
            return ref Unsafe.Add(ref _first, index);
        }
    }
}
