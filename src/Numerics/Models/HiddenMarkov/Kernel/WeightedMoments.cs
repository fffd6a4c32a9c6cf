using System.Runtime.CompilerServices;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.HiddenMarkov.Kernel;

/// <summary>Each expert's normal equations (eq. 13): the sums over time of gamma times the product of two variables.</summary>
internal sealed class WeightedMoments<TLanes>(LagProducts data, int quads)
    where TLanes : unmanaged, ILanes<TLanes>
{
    // A row of experts for each pair of variables.
    private readonly LaneBuffer<TLanes> _sums = new(data.Offsets.Length * quads * Quad<TLanes>.Size);

    /// <summary>One sum, with column &lt;= row.</summary>
    public TLanes this[int expert, int row, int column] => _sums.Span[(LagProducts.Pair(row, column) * quads * Quad<TLanes>.Size) + expert];

    public void Reset() => _sums.Span.Clear();

    /// <summary>Adds a block of steps, whose gammas begin at the first row of <paramref name="posteriors"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(LaneBuffer<TLanes> posteriors, int start, int end)
    {
        for (var quad = 0; quad < quads; quad++)
        {
            for (var pair = 0; pair < data.Offsets.Length; pair += LagProducts.PairsAtOnce)
            {
                AddTwoPairs(posteriors.UnsafeQuads, quad, pair, start, end - start);
            }
        }
    }

    // Most of an iteration is spent here. Eight sums stay in registers; twelve would spill where there are only sixteen.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTwoPairs(Unchecked<Quad<TLanes>> posteriors, nint quad, int pair, int start, int steps)
    {
        nint stride = quads;
        var sums = _sums.UnsafeQuads;
        var first = new Unchecked<double>(data.Series.AsSpan(data.Offsets[pair] + start, steps));
        var second = new Unchecked<double>(data.Series.AsSpan(data.Offsets[pair + 1] + start, steps));
        var target = (pair * stride) + quad;
        var firstSums = sums[target];
        var secondSums = sums[target + stride];
        var row = quad;
        for (nint step = 0; step < steps; step++)
        {
            ref var gamma = ref posteriors[row];
            firstSums.Add(gamma, TLanes.Of(first[step]));
            secondSums.Add(gamma, TLanes.Of(second[step]));
            row += stride;
        }

        sums[target] = firstSums;
        sums[target + stride] = secondSums;
    }
}
