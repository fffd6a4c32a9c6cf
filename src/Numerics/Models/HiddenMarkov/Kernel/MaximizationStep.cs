using System.Runtime.CompilerServices;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.HiddenMarkov.Kernel;

/// <summary>The re-estimation formulas of section 2.5, across lanes.</summary>
internal sealed class MaximizationStep<TLanes>(ExpertLayout layout, WeightedMoments<TLanes> moments, ForwardBackward<TLanes> chain)
    where TLanes : unmanaged, ILanes<TLanes>
{
    // A regressor of which the earlier ones leave less than this share unexplained is rounding noise, and gets no weight.
    private const double LeastPivotShare = 1e-13;

    // The unit lower triangle L of the moments' L D L', packed by rows, with D on its diagonal.
    private readonly LaneBuffer<TLanes> _factor = new(LagProducts.Pair(layout.Regressors + 1, 0));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Span<TLanes> point)
    {
        for (var expert = 0; expert < layout.Experts; expert++)
        {
            Factorize(expert);
            Regress(expert, point);
            point[layout.Initial(expert)] = layout.IsMixture ? moments[expert, 0, 0] : chain.Posteriors.Span[expert];
            for (var from = 0; from < layout.Experts; from++)
            {
                point[layout.Transition(from, expert)] = layout.IsMixture ? moments[expert, 0, 0] : chain.ExpectedTransitions(from, expert);
            }
        }

        for (var row = 0; row <= layout.Experts; row++)
        {
            Normalize(point.Slice(layout.Transition(row, 0), layout.Experts));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Normalize(Span<TLanes> counts)
    {
        var total = TLanes.Of(0);
        foreach (var count in counts)
        {
            total += count;
        }

        // Each probability gets the floor and a share of the rest, so the row still sums to one.
        var share = TLanes.Of(1 - (counts.Length * ExpertLayout.ProbabilityFloor)) / total;
        foreach (ref var count in counts)
        {
            count = TLanes.MultiplyAdd(count, share, TLanes.Of(ExpertLayout.ProbabilityFloor));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Factorize(int expert)
    {
        var factor = _factor.Span;
        for (var row = 0; row <= layout.Regressors; row++)
        {
            var entries = factor.Slice(LagProducts.Pair(row, 0), row + 1);
            for (var column = 0; column <= row; column++)
            {
                var rest = moments[expert, row, column];
                for (var earlier = 0; earlier < column; earlier++)
                {
                    rest -= entries[earlier] * factor[LagProducts.Pair(earlier, earlier)] * factor[LagProducts.Pair(column, earlier)];
                }

                var pivot = factor[LagProducts.Pair(column, column)];
                var isUsable = TLanes.LessThan(moments[expert, column, column] * TLanes.Of(LeastPivotShare), pivot);
                entries[column] = column == row ? rest : TLanes.Select(isUsable, rest / pivot, TLanes.Of(0));
            }
        }
    }

    // The return is the last variable, so its row of L solves the regression and its pivot is the residual sum of squares.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Regress(int expert, Span<TLanes> point)
    {
        var factor = _factor.Span;
        var last = layout.Regressors;
        var coefficients = point.Slice(layout.Coefficient(expert, 0), last);
        for (var regressor = last - 1; regressor >= 0; regressor--)
        {
            var coefficient = factor[LagProducts.Pair(last, regressor)];
            for (var later = regressor + 1; later < last; later++)
            {
                coefficient -= factor[LagProducts.Pair(later, regressor)] * coefficients[later];
            }

            coefficients[regressor] = coefficient;
        }

        // Eq. 12.
        var variance = factor[LagProducts.Pair(last, last)] / moments[expert, 0, 0];
        point[layout.Noise(expert)] = TLanes.Max(TLanes.Sqrt(TLanes.Max(variance, TLanes.Of(0))), TLanes.Of(ExpertLayout.NoiseFloor));
    }
}
