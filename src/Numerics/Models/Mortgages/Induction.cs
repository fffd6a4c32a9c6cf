using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.Mortgages;

/// <summary>
/// The exact price of a pool whose prepayment does not depend on the path: month by month from the end,
/// V = P(x) exp(-OAS / 12) (payment + stay E[V']), on a fine grid of x with the month's normal law as its kernel.
/// </summary>
internal sealed class Induction
{
    // The trapezoid rule on a normal law is exact to rounding from this many nodes a deviation.
    private const double NodesPerDeviation = 1.5;
    private const double FinestSpacing = 1e-4;
    private const double Deviations = 7;

    private readonly HullWhite _rates;
    private readonly ShockGrid _grid;
    private readonly PoolTerms _pool;
    private readonly int _nodesPerShock;
    private readonly double[] _factors;
    private readonly (int First, double[] Chances)[] _kernels;

    public Induction(HullWhite rates, ShockGrid grid, PoolTerms pool)
    {
        var (deviation, years) = (rates.Deviation(HullWhite.Month), pool.Months * HullWhite.Month);
        var wanted = Math.Max(Math.Clamp(pool.Width / 3, deviation / 6, deviation / NodesPerDeviation), FinestSpacing);
        (_rates, _grid, _pool, _nodesPerShock) = (rates, grid, pool, (int)Math.Ceiling(grid.Step / wanted));

        // Discounting draws the weight of x down by as much as the square of sigma b.
        var reach = (grid.Step * Math.Max(grid.Below, grid.Above)) + (Deviations * rates.Deviation(years))
            + (Math.Pow(rates.Sigma * rates.Duration(years), 2) / 2);
        var spacing = grid.Step / _nodesPerShock;
        var half = Lanes.MostLanes * (1 + (int)(reach / spacing / Lanes.MostLanes));
        _factors = [.. Enumerable.Range(-half, 2 * half).Select(node => node * spacing)];
        _kernels =
            Array.ConvertAll(_factors, x => Kernel((((x * rates.Persistence) + rates.MonthlyDrift) / spacing) + half, deviation / spacing));
    }

    /// <summary>The price after each shock.</summary>
    public double[] Prices(double oas)
    {
        var values = Lanes.RunWidest(new Rollback(this, oas));
        return [.. Enumerable.Range(-_grid.Below, _grid.Count).Select(shock => values[(values.Length / 2) + (shock * _nodesPerShock)])];
    }

    // The mean and the deviation are in nodes. A law that is too narrow for the grid is replaced by three points with its moments.
    private (int First, double[] Chances) Kernel(double mean, double deviation)
    {
        var nearest = Math.Clamp((int)Math.Round(mean), 1, _factors.Length - 2);
        if (deviation < 0.7)
        {
            var offset = Math.Clamp(mean - nearest, -0.5, 0.5);
            var square = (deviation * deviation) + (offset * offset);
            return (nearest - 1, [(square - offset) / 2, 1 - square, (square + offset) / 2]);
        }

        var band = (int)Math.Ceiling((Deviations + 1) * deviation);
        var (first, last) = (Math.Max(nearest - band, 0), Math.Min(nearest + band, _factors.Length - 1));
        double[] chances =
            [.. Enumerable.Range(first, last - first + 1).Select(node => Math.Exp(-Math.Pow((node - mean) / deviation, 2) / 2))];
        TensorPrimitives.Divide(chances, chances.Sum(), chances);
        return (first, chances);
    }

    private sealed class Rollback(Induction owner, double oas) : ILaneKernel<double[]>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double[] Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes>
        {
            var (rates, pool, kernels) = (owner._rates, owner._pool, owner._kernels);
            var (values, means) = (new double[kernels.Length], new double[kernels.Length]);
            var factors = MemoryMarshal.Cast<double, TLanes>(owner._factors);
            var valueLanes = MemoryMarshal.Cast<double, TLanes>(values.AsSpan());
            var meanLanes = MemoryMarshal.Cast<double, TLanes>(means);
            var unusedSurvivals = new TLanes[factors.Length];
            var (longLoading, shortDuration) = (TLanes.Of(rates.Loading(HullWhite.LongYears)), TLanes.Of(rates.Duration(HullWhite.Month)));
            for (var month = pool.Months - 1; month >= 0; month--)
            {
                for (var node = 0; node < kernels.Length; node++)
                {
                    var (first, chances) = kernels[node];
                    means[node] = TensorPrimitives.Dot<double>(chances, values.AsSpan(first, chances.Length));
                }

                var longRate = TLanes.Of(rates.MeanZeroRate(month * HullWhite.Month, HullWhite.LongYears));
                var logDiscount = TLanes.Of(-(rates.MeanZeroRate(month * HullWhite.Month, HullWhite.Month) + oas) * HullWhite.Month);
                for (var vector = 0; vector < factors.Length; vector++)
                {
                    valueLanes[vector] = TLanes.MultiplyAdd(longLoading, factors[vector], longRate);
                }

                pool.Prepay(month, valueLanes, unusedSurvivals);
                for (var vector = 0; vector < factors.Length; vector++)
                {
                    var stay = valueLanes[vector];
                    valueLanes[vector] = LaneMath.ExpInRange(logDiscount - (shortDuration * factors[vector]))
                        * TLanes.MultiplyAdd(stay, meanLanes[vector], pool.Payment(stay));
                }
            }

            return values;
        }
    }
}
