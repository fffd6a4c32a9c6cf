using System.Runtime.CompilerServices;

namespace CalGrid.Numerics.Simd;

/// <summary>Functions for inner loops, which leave out the special cases that the framework's versions must test for.</summary>
internal static class LaneMath
{
    private const int MantissaBits = 52;

    // Adding 1.5 * 2^52 rounds to an integer and leaves it in the low bits.
    private const double RoundingShift = 6755399441055744.0;

    // ln 2 in two parts; the first has trailing zeros, so its product with the exponent is exact.
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    /// <summary>exp(x) for |x| &lt;= 700, to 2 units in the last place. Outside that range the result is meaningless.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes ExpInRange<TLanes>(TLanes x)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        // x = n ln 2 + r with |r| <= ln(2)/2, so exp(x) = 2^n exp(r).
        var shifted = TLanes.MultiplyAdd(x, TLanes.Of(1.4426950408889634), TLanes.Of(RoundingShift));
        var n = shifted - TLanes.Of(RoundingShift);
        var r = TLanes.MultiplyAdd(n, TLanes.Of(-Ln2Low), TLanes.MultiplyAdd(n, TLanes.Of(-Ln2High), x));

        // A degree-9 Chebyshev interpolant of (exp(r) - 1 - r)/r^2, as two chains in r^2 that the processor overlaps.
        var square = r * r;
        var odd = TLanes.MultiplyAdd(square, TLanes.Of(2.5100375832561234e-08), TLanes.Of(2.7557268480310024e-06));
        var even = TLanes.MultiplyAdd(square, TLanes.Of(2.7620075879983367e-07), TLanes.Of(2.4801521322368692e-05));
        odd = TLanes.MultiplyAdd(square, odd, TLanes.Of(0.00019841269863040545));
        even = TLanes.MultiplyAdd(square, even, TLanes.Of(0.0013888888917196719));
        odd = TLanes.MultiplyAdd(square, odd, TLanes.Of(0.008333333333330065));
        even = TLanes.MultiplyAdd(square, even, TLanes.Of(0.041666666666624164));
        odd = TLanes.MultiplyAdd(square, odd, TLanes.Of(0.16666666666666669));
        even = TLanes.MultiplyAdd(square, even, TLanes.Of(0.5000000000000001));
        var series = TLanes.MultiplyAdd(square, TLanes.MultiplyAdd(r, odd, even), r) + TLanes.Of(1);
        return TLanes.AddBits(series, TLanes.ShiftBitsLeft(shifted, MantissaBits));
    }

    /// <summary>Writes a positive normal number as mantissa * 2^exponent with the mantissa in [1, 2), exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes SplitExponent<TLanes>(TLanes value, out TLanes exponent)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        const int SignAndExponentBits = 64 - MantissaBits;
        const double ExponentBias = 1023;
        var biased = TLanes.AddBits(TLanes.ShiftBitsRight(value, MantissaBits), TLanes.Of(RoundingShift));
        exponent = biased - TLanes.Of(RoundingShift + ExponentBias);
        var fraction = TLanes.ShiftBitsRight(TLanes.ShiftBitsLeft(value, SignAndExponentBits), SignAndExponentBits);
        return TLanes.AddBits(fraction, TLanes.Of(1));
    }
}
