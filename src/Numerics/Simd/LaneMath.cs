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

    /// <summary>ln x for a positive normal x, to 2 units in the last place. Otherwise the result is meaningless.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes LogOfPositive<TLanes>(TLanes x)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        // x = m 2^n with m within a factor sqrt(2) of 1, and ln m = 2 atanh(s) for s = (m - 1)/(m + 1).
        var mantissa = SplitExponent(x, out var exponent);
        var isHigh = TLanes.LessThan(TLanes.Of(1.4142135623730951), mantissa);
        mantissa = TLanes.Select(isHigh, mantissa * TLanes.Of(0.5), mantissa);
        exponent = TLanes.Select(isHigh, exponent + TLanes.Of(1), exponent);
        var s = (mantissa - TLanes.Of(1)) / (mantissa + TLanes.Of(1));

        // The Taylor series up to s^19, as two chains in s^4 that the processor overlaps.
        var square = s * s;
        var fourth = square * square;
        var odd = TLanes.MultiplyAdd(fourth, TLanes.Of(2.0 / 17), TLanes.Of(2.0 / 13));
        var even = TLanes.MultiplyAdd(fourth, TLanes.Of(2.0 / 19), TLanes.Of(2.0 / 15));
        odd = TLanes.MultiplyAdd(fourth, odd, TLanes.Of(2.0 / 9));
        even = TLanes.MultiplyAdd(fourth, even, TLanes.Of(2.0 / 11));
        odd = TLanes.MultiplyAdd(fourth, odd, TLanes.Of(2.0 / 5));
        even = TLanes.MultiplyAdd(fourth, even, TLanes.Of(2.0 / 7));
        var series = TLanes.MultiplyAdd(square, odd, TLanes.MultiplyAdd(fourth, even, TLanes.Of(2.0 / 3)));
        return TLanes.MultiplyAdd(exponent, TLanes.Of(Ln2High + Ln2Low), TLanes.MultiplyAdd(s * square, series, s + s));
    }

    /// <summary>The sine and cosine of 2 pi turn, for |turn| &lt;= 1/2, to 2e-15.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes SinCosOfTurn<TLanes>(TLanes turn, out TLanes cosine)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        // The Taylor series of the sine of a quarter of the angle, which is then doubled twice.
        var x = turn * TLanes.Of(Math.PI / 2);
        var square = x * x;
        var series = TLanes.MultiplyAdd(square, TLanes.Of(-1.0 / 1_307_674_368_000), TLanes.Of(1.0 / 6_227_020_800));
        series = TLanes.MultiplyAdd(square, series, TLanes.Of(-1.0 / 39_916_800));
        series = TLanes.MultiplyAdd(square, series, TLanes.Of(1.0 / 362_880));
        series = TLanes.MultiplyAdd(square, series, TLanes.Of(-1.0 / 5040));
        series = TLanes.MultiplyAdd(square, series, TLanes.Of(1.0 / 120));
        series = TLanes.MultiplyAdd(square, series, TLanes.Of(-1.0 / 6));
        var sine = TLanes.MultiplyAdd(x * square, series, x);
        var halfSine = (sine + sine) * TLanes.Sqrt(TLanes.MultiplyAdd(-sine, sine, TLanes.Of(1)));
        var halfCosine = TLanes.MultiplyAdd(sine * TLanes.Of(-2), sine, TLanes.Of(1));
        cosine = TLanes.MultiplyAdd(halfSine * TLanes.Of(-2), halfSine, TLanes.Of(1));
        return (halfSine + halfSine) * halfCosine;
    }

    /// <summary>The value brought into a range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Clamp<TLanes>(TLanes value, double lower, double upper)
        where TLanes : unmanaged, ILanes<TLanes> => TLanes.Min(TLanes.Max(value, TLanes.Of(lower)), TLanes.Of(upper));
}
