using System.Runtime.CompilerServices;

namespace CalGrid.Numerics.Pricing.Lattices;

/// <summary>Backward induction over rows whose cells hold one contract's value, or those of a vector of contracts.</summary>
/// <param name="apply">One step, as in <see cref="Stencil"/>.</param>
/// <param name="cells">The length of a row.</param>
/// <remarks>The rows are used again by every run. Not thread-safe.</remarks>
internal sealed class Induction<TCell>(Action<TCell[], TCell[], TCell[], int, int> apply, int cells)
    where TCell : struct, IEquatable<TCell>
{
    private TCell[] _next = new TCell[cells];

    /// <summary>The payoffs before a run, and the values at its last step after it.</summary>
    public TCell[] Values { get; private set; } = new TCell[cells];

    /// <summary>What exercise pays.</summary>
    public TCell[] Floor { get; } = new TCell[cells];

    /// <summary>Steps back from one step to an earlier one, in cells 1 to <paramref name="top"/>.</summary>
    /// <param name="wanted">The cells whose values are wanted at step 0. Those that cannot reach them are left out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int from, int to, int top, (int First, int Last) wanted, CancellationToken cancellation)
    {
        // A cell whose neighbours kept their values keeps its own. So only the band that changed in the last step is computed, and one
        // cell to each side. That leaves out the cells where the option is exercised or worthless.
        var (now, next, first, last) = (Values, _next, 1, top);
        for (var step = from - 1; step >= to; step--)
        {
            cancellation.ThrowIfCancellationRequested();
            first = Math.Max(Math.Max(first - 1, 1), wanted.First - step);
            last = Math.Min(Math.Min(last + 1, top), wanted.Last + step);
            apply(now, Floor, next, first, last);
            while (first < last && next[first].Equals(now[first]))
            {
                first++;
            }

            while (first < last && next[last].Equals(now[last]))
            {
                last--;
            }

            (now, next) = (next, now);
        }

        (Values, _next) = (now, next);
    }
}
