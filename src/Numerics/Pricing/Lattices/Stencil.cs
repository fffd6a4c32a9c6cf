using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CalGrid.Numerics.Pricing.Lattices;

/// <summary>
/// The inner loop of every tree: next[i] = max(floor[i], below[i] * now[i - 1] + centre[i] * now[i] + above[i] * now[i + 1]).
/// With transition probabilities it is a step of backward induction, and with their transpose a step forward in time.
/// </summary>
/// <remarks>All rows come from <see cref="NewRow"/>, whose spare cells let the loop run in whole vectors with no remainder.</remarks>
internal sealed class Stencil(int cells)
{
    private const int SpareCells = Simd.Lanes.MostLanes + 1;

    public double[] Below { get; } = new double[cells + SpareCells];

    public double[] Centre { get; } = new double[cells + SpareCells];

    public double[] Above { get; } = new double[cells + SpareCells];

    public double[] NewRow() => new double[cells + SpareCells];

    /// <summary>Computes cells <paramref name="first"/> (at least 1) to <paramref name="last"/>, and perhaps a few beyond.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(double[] now, double[] floor, double[] next, int first, int last)
    {
        if (first < 1 || last >= cells || now.Length != Centre.Length || floor.Length != Centre.Length || next.Length != Centre.Length)
        {
            throw new ArgumentException("The cells must lie inside rows of this stencil.");
        }

        ref var below = ref MemoryMarshal.GetArrayDataReference(Below);
        ref var centre = ref MemoryMarshal.GetArrayDataReference(Centre);
        ref var above = ref MemoryMarshal.GetArrayDataReference(Above);
        ref var source = ref MemoryMarshal.GetArrayDataReference(now);
        ref var least = ref MemoryMarshal.GetArrayDataReference(floor);
        ref var target = ref MemoryMarshal.GetArrayDataReference(next);
        for (var cell = (nuint)first; cell <= (nuint)last; cell += (nuint)Vector<double>.Count)
        {
            var sum = Vector.LoadUnsafe(ref centre, cell) * Vector.LoadUnsafe(ref source, cell);
            sum = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref below, cell), Vector.LoadUnsafe(ref source, cell - 1), sum);
            sum = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref above, cell), Vector.LoadUnsafe(ref source, cell + 1), sum);
            Vector.MaxNative(sum, Vector.LoadUnsafe(ref least, cell)).StoreUnsafe(ref target, cell);
        }
    }
}
