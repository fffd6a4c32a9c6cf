using System.Runtime.CompilerServices;

namespace CalGrid.Numerics.Simd;

/// <summary>Four vectors that the JIT keeps in registers. Four independent chains of arithmetic hide the latency of each.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal struct Quad<TLanes>(TLanes first, TLanes second, TLanes third, TLanes fourth)
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int Size = 4;

    public TLanes First = first;
    public TLanes Second = second;
    public TLanes Third = third;
    public TLanes Fourth = fourth;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<TLanes> operator *(in Quad<TLanes> left, in Quad<TLanes> right) =>
        new(left.First * right.First, left.Second * right.Second, left.Third * right.Third, left.Fourth * right.Fourth);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<TLanes> operator *(in Quad<TLanes> left, TLanes right) =>
        new(left.First * right, left.Second * right, left.Third * right, left.Fourth * right);

    /// <summary>Adds terms * factor in place, which lets the JIT accumulate in the same registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Quad<TLanes> terms, in TLanes factor)
    {
        TLanes.Accumulate(ref First, terms.First, factor);
        TLanes.Accumulate(ref Second, terms.Second, factor);
        TLanes.Accumulate(ref Third, terms.Third, factor);
        TLanes.Accumulate(ref Fourth, terms.Fourth, factor);
    }

    /// <summary>Adds left * right in place, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProducts(in Quad<TLanes> left, in Quad<TLanes> right)
    {
        TLanes.Accumulate(ref First, left.First, right.First);
        TLanes.Accumulate(ref Second, left.Second, right.Second);
        TLanes.Accumulate(ref Third, left.Third, right.Third);
        TLanes.Accumulate(ref Fourth, left.Fourth, right.Fourth);
    }

    /// <summary>this - terms^2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Quad<TLanes> MinusSquares(in Quad<TLanes> terms) => new(
        TLanes.MultiplyAdd(-terms.First, terms.First, First),
        TLanes.MultiplyAdd(-terms.Second, terms.Second, Second),
        TLanes.MultiplyAdd(-terms.Third, terms.Third, Third),
        TLanes.MultiplyAdd(-terms.Fourth, terms.Fourth, Fourth));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly TLanes Sum() => First + Second + (Third + Fourth);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly TLanes Max() => TLanes.Max(TLanes.Max(First, Second), TLanes.Max(Third, Fourth));
}
