using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>The derivatives of one quantity by the eight parameters of <see cref="GarchValues"/>, in that order.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Slopes(Vector256<double> first, Vector256<double> last)
{
    private readonly Vector256<double> _first = first;
    private readonly Vector256<double> _last = last;

    public static Slopes OfMean
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Vector256.Create(1.0, 0, 0, 0), Vector256<double>.Zero);
    }

    public static Slopes OfPower
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Vector256<double>.Zero, Vector256.Create(0, 1.0, 0, 0));
    }

    public double this[int slot] => slot < 4 ? _first[slot] : _last[slot - 4];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Slopes operator +(Slopes left, Slopes right) => new(left._first + right._first, left._last + right._last);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Slopes operator *(double factor, Slopes slopes) => new(factor * slopes._first, factor * slopes._last);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Slopes OfShocks(double byFirst, double bySecond) =>
        new(Vector256<double>.Zero, Vector256.Create(0, 0, byFirst, bySecond));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddOuterProduct(Slopes score, Span<Slopes> rows)
    {
        var entries = MemoryMarshal.Cast<Slopes, double>(new ReadOnlySpan<Slopes>(in score));
        for (var row = 0; row < rows.Length; row++)
        {
            rows[row] += entries[row] * score;
        }
    }
}
