using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CalGrid.Numerics.Simd;

/// <summary>Work that can run at any vector width.</summary>
internal interface ILaneKernel<out TResult>
{
    TResult Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes>;
}

/// <summary>Chooses the vector width, and reaches single lanes.</summary>
internal static class Lanes
{
    /// <summary>The lanes of the widest vector. Shards are sized in multiples of it, so they do not depend on the processor.</summary>
    public const int MostLanes = 8;

    public static TResult RunWidest<TResult>(ILaneKernel<TResult> kernel)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            return kernel.Run<Lanes512>();
        }

        return Vector256.IsHardwareAccelerated ? kernel.Run<Lanes256>() : kernel.Run<Lanes128>();
    }

    /// <summary>One lane of a vector in memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double At<TLanes>(ref TLanes vector, int lane)
        where TLanes : unmanaged, ILanes<TLanes> => ref MemoryMarshal.Cast<TLanes, double>(new Span<TLanes>(ref vector))[lane];

    /// <summary>Vectors as the numbers in them, lane by lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<double> Numbers<TLanes>(Span<TLanes> vectors)
        where TLanes : unmanaged, ILanes<TLanes> => MemoryMarshal.Cast<TLanes, double>(vectors);

    /// <summary>The sum of a vector's lanes, from the first to the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Total<TLanes>(TLanes vector)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        var total = 0.0;
        foreach (var lane in Numbers(new Span<TLanes>(ref vector)))
        {
            total += lane;
        }

        return total;
    }
}
