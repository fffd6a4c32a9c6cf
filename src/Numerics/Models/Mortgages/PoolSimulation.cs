using System.Runtime.CompilerServices;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.Mortgages;

/// <summary>Sums over antithetic pairs of paths.</summary>
/// <param name="Flows">Each month's flow, discounted along its path without a spread. So the sums price the pool at any spread.</param>
/// <param name="Squares">The squared value of a pair at the spread of the simulation.</param>
internal sealed record SimulatedFlows(int Pairs, double[] Flows, double Squares)
{
    public static SimulatedFlows Merge(IEnumerable<SimulatedFlows> parts) => parts.Aggregate((sum, part) => new SimulatedFlows(
        sum.Pairs + part.Pairs, [.. sum.Flows.Zip(part.Flows, (left, right) => left + right)], sum.Squares + part.Squares));

    public double Price(double oas) => Flows.Select((flow, month) => flow * Math.Exp(-oas * (month + 1) * HullWhite.Month)).Sum() / Pairs;

    /// <param name="oas">The spread of the simulation.</param>
    public double StandardError(double oas) => Math.Sqrt(Math.Max((Squares / Pairs) - Math.Pow(Price(oas), 2), 0) / (Pairs - 1));

    /// <summary>The same as a spread.</summary>
    public double OasStandardError(double oas) => StandardError(oas) * 2e-6 / (Price(oas - 1e-6) - Price(oas + 1e-6));
}

/// <summary>A pool on simulated paths of the short rate, in exact monthly steps. Every shock and pool sees the same numbers.</summary>
/// <param name="tiles">The tiles of <see cref="PairsPerTile"/> to run.</param>
internal sealed class PoolSimulation(
    HullWhite rates, PoolTerms pool, double shock, double oas, Block tiles, long seed, CancellationToken cancellation)
    : ILaneKernel<SimulatedFlows>
{
    public const int PairsPerTile = 32;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SimulatedFlows Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes>
    {
        var half = PairsPerTile / TLanes.Count;
        var (random, normals, paths) = (new LaneRandom<TLanes>(half), new TLanes[half], new Path<TLanes>[2 * half]);
        var (longRates, shortRates) =
            (rates.MeanZeroRates(HullWhite.LongYears, pool.Months), rates.MeanZeroRates(HullWhite.Month, pool.Months));
        double[] spreadDiscounts = [.. shortRates.Select((_, month) => Math.Exp(-oas * (month + 1) * HullWhite.Month))];
        var (longLoading, shortDuration) = (TLanes.Of(rates.Loading(HullWhite.LongYears)), TLanes.Of(rates.Duration(HullWhite.Month)));
        var (persistence, drift, deviation) =
            (TLanes.Of(rates.Persistence), TLanes.Of(rates.MonthlyDrift), rates.Deviation(HullWhite.Month));
        var (stays, logSurvivals) = (new TLanes[paths.Length], new TLanes[paths.Length]);
        var (flows, squares) = (new TLanes[pool.Months], new TLanes[1]);
        for (var tile = tiles.First; tile < tiles.First + tiles.Count; tile++)
        {
            cancellation.ThrowIfCancellationRequested();
            random.Restart(seed, (long)tile * PairsPerTile);
            Array.Clear(logSurvivals);
            Array.Fill(paths, new Path<TLanes> { Factor = TLanes.Of(shock), Weight = TLanes.Of(0.5) });
            for (var month = 0; month < flows.Length; month++)
            {
                random.FillNormal(normals);
                for (var vector = 0; vector < paths.Length; vector++)
                {
                    stays[vector] = TLanes.MultiplyAdd(longLoading, paths[vector].Factor, TLanes.Of(longRates[month]));
                }

                pool.Prepay<TLanes>(month, stays, logSurvivals);
                for (var vector = 0; vector < paths.Length; vector++)
                {
                    ref var path = ref paths[vector];
                    path.Weight *= LaneMath.ExpInRange(TLanes.Of(-shortRates[month] * HullWhite.Month) - (shortDuration * path.Factor));
                    var flow = path.Weight * pool.Payment(stays[vector]);
                    flows[month] += flow;
                    path.Value = TLanes.MultiplyAdd(flow, TLanes.Of(spreadDiscounts[month]), path.Value);
                    path.Weight *= stays[vector];
                    var noise = normals[vector >> 1] * TLanes.Of((vector & 1) == 0 ? deviation : -deviation);
                    path.Factor = TLanes.MultiplyAdd(path.Factor, persistence, drift + noise);
                }
            }

            for (var vector = 0; vector < paths.Length; vector += 2)
            {
                var pair = paths[vector].Value + paths[vector + 1].Value;
                squares[0] += pair * pair;
            }
        }

        return new SimulatedFlows(tiles.Count * PairsPerTile, Totals(flows), Totals(squares)[0]);
    }

    private static double[] Totals<TLanes>(TLanes[] vectors)
        where TLanes : unmanaged, ILanes<TLanes> =>
            [.. Lanes.Numbers<TLanes>(vectors).ToArray().Chunk(TLanes.Count).Select(lanes => lanes.Sum())];

    /// <summary>The weight is the balance, discounted, and halved so that a pair sums to its mean.</summary>
    private struct Path<TLanes>
    {
        public TLanes Factor;
        public TLanes Weight;
        public TLanes Value;
    }
}
