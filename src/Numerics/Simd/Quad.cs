using System.Runtime.CompilerServices;

namespace CalGrid.Numerics.Simd;

/// <summary>Four vectors that the JIT keeps in registers. Four independent chains of arithmetic hide the latency of each.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Quad<TLanes>(TLanes first, TLanes second, TLanes third, TLanes fourth)
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int Size = 4;

    public readonly TLanes First = first;
    public readonly TLanes Second = second;
    public readonly TLanes Third = third;
    public readonly TLanes Fourth = fourth;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<TLanes> operator *(in Quad<TLanes> left, in Quad<TLanes> right) =>
        new(left.First * right.First, left.Second * right.Second, left.Third * right.Third, left.Fourth * right.Fourth);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<TLanes> operator *(in Quad<TLanes> left, TLanes right) =>
        new(left.First * right, left.Second * right, left.Third * right, left.Fourth * right);

    /// <summary>this + terms * factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad<TLanes> Plus(in Quad<TLanes> terms, TLanes factor) => new(
        TLanes.MultiplyAdd(terms.First, factor, First),
        TLanes.MultiplyAdd(terms.Second, factor, Second),
        TLanes.MultiplyAdd(terms.Third, factor, Third),
        TLanes.MultiplyAdd(terms.Fourth, factor, Fourth));

    /// <summary>this - terms^2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad<TLanes> MinusSquares(in Quad<TLanes> terms) => new(
        TLanes.MultiplyAdd(-terms.First, terms.First, First),
        TLanes.MultiplyAdd(-terms.Second, terms.Second, Second),
        TLanes.MultiplyAdd(-terms.Third, terms.Third, Third),
        TLanes.MultiplyAdd(-terms.Fourth, terms.Fourth, Fourth));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Sum() => First + Second + (Third + Fourth);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Max() => TLanes.Max(TLanes.Max(First, Second), TLanes.Max(Third, Fourth));
}
