using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Pricing.Lattices;

/// <summary>
/// The inner loop of every tree: next[i] = max(floor[i], below[i] * now[i - 1] + centre[i] * now[i] + above[i] * now[i + 1]).
/// With transition probabilities it is a step of backward induction, and with their transpose a step forward in time.
/// </summary>
/// <remarks>The spare cells of a row let the loop run in whole vectors with no remainder.</remarks>
internal sealed class Stencil(int cells)
{
    private const int SpareCells = Lanes.MostLanes + 1;

    public double[] Below { get; } = new double[cells + SpareCells];

    public double[] Centre { get; } = new double[cells + SpareCells];

    public double[] Above { get; } = new double[cells + SpareCells];

    public int RowLength => cells + SpareCells;

    public double[] NewRow() => new double[RowLength];

    /// <summary>Computes cells <paramref name="first"/> (at least 1) to <paramref name="last"/>, and perhaps a few beyond.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(double[] now, double[] floor, double[] next, int first, int last)
    {
        Check(first, last, now.Length, floor.Length, next.Length);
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

    /// <summary>The same for a vector of contracts in each cell. No load straddles two recent stores, which would stall.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ApplyToEach(Vector<double>[] now, Vector<double>[] floor, Vector<double>[] next, int first, int last)
    {
        Check(first, last, now.Length, floor.Length, next.Length);
        Unchecked<double> below = new(Below), centre = new(Centre), above = new(Above);
        Unchecked<Vector<double>> source = new(now), least = new(floor), target = new(next);
        var (lower, middle) = (source[first - 1], source[first]);
        for (nint cell = first; cell <= last; cell++)
        {
            var upper = source[cell + 1];
            var sum = Vector.MultiplyAddEstimate(new Vector<double>(below[cell]), lower, centre[cell] * middle);
            target[cell] = Vector.MaxNative(Vector.MultiplyAddEstimate(new Vector<double>(above[cell]), upper, sum), least[cell]);
            (lower, middle) = (middle, upper);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Check(int first, int last, int now, int floor, int next)
    {
        if (first < 1 || last >= cells || now != RowLength || floor != RowLength || next != RowLength)
        {
            throw new ArgumentException("The cells must lie inside rows of this stencil.");
        }
    }
}
