using System.Numerics;

namespace CalGrid.Numerics.Simd;

/// <summary>
/// A vector of doubles. A kernel takes one as a type argument, so it is written once and compiled for each width.
/// No operation mixes lanes, so what a lane computes depends neither on its neighbours nor on the width.
/// </summary>
internal interface ILanes<TSelf> :
    IAdditionOperators<TSelf, TSelf, TSelf>,
    ISubtractionOperators<TSelf, TSelf, TSelf>,
    IMultiplyOperators<TSelf, TSelf, TSelf>,
    IDivisionOperators<TSelf, TSelf, TSelf>,
    IUnaryNegationOperators<TSelf, TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract int Count { get; }

    /// <summary>The same value in every lane.</summary>
    static abstract TSelf Of(double value);

    /// <summary>left * right + addend, rounded once where the processor can fuse them.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    /// <summary>sum = <see cref="MultiplyAdd"/>(left, right, sum), in the form that the JIT compiles without moving registers.</summary>
    static abstract void Accumulate(ref TSelf sum, in TSelf left, in TSelf right);

    /// <summary>The larger value; what a NaN gives depends on the processor.</summary>
    static abstract TSelf Max(TSelf left, TSelf right);

    /// <summary>The smaller value; what a NaN gives depends on the processor.</summary>
    static abstract TSelf Min(TSelf left, TSelf right);

    static abstract TSelf Abs(TSelf value);

    static abstract TSelf Sqrt(TSelf value);

    static abstract TSelf Exp(TSelf value);

    static abstract TSelf Log(TSelf value);

    /// <summary>A mask for <see cref="Select"/>: all bits set where left &lt; right.</summary>
    static abstract TSelf LessThan(TSelf left, TSelf right);

    static abstract TSelf Select(TSelf mask, TSelf whereSet, TSelf whereClear);

    /// <summary>Shifts each lane's 64 bits.</summary>
    static abstract TSelf ShiftBitsLeft(TSelf value, int count);

    /// <summary>Shifts each lane's 64 bits, filling with zeros.</summary>
    static abstract TSelf ShiftBitsRight(TSelf value, int count);

    /// <summary>Adds the lanes' bit patterns as 64-bit integers.</summary>
    static abstract TSelf AddBits(TSelf left, TSelf right);

    static abstract TSelf XorBits(TSelf left, TSelf right);

    /// <summary>Whether a mask is set in any lane. It may end a loop, but must not change what a lane computes.</summary>
    static abstract bool Any(TSelf mask);
}
