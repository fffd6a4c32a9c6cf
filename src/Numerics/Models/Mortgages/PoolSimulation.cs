using System.Runtime.CompilerServices;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Numerics.Models.Mortgages;

/// <summary>Sums over antithetic pairs of paths.</summary>
/// <param name="Flows">Each month's flow, discounted along its path without a spread. So the sums price the pool at any spread.</param>
/// <param name="Values">The pairs' values at the spread of the simulation.</param>
internal sealed record SimulatedFlows(double[] Flows, SampleSums Values)
{
    public static SimulatedFlows Merge(IEnumerable<SimulatedFlows> parts) => parts.Aggregate((sum, part) =>
        new SimulatedFlows([.. sum.Flows.Zip(part.Flows, (left, right) => left + right)], sum.Values + part.Values));

    public double Price(double oas) =>
        Flows.Select((flow, month) => flow * Math.Exp(-oas * (month + 1) * HullWhite.Month)).Sum() / Values.Count;

    /// <summary>The standard error of the price, as a spread.</summary>
    /// <param name="oas">The spread of the simulation.</param>
    public double OasStandardError(double oas) => Values.StandardError() * 2e-6 / (Price(oas - 1e-6) - Price(oas + 1e-6));
}

/// <summary>A pool on simulated paths of the short rate, in exact monthly steps. Every shock and pool sees the same numbers.</summary>
/// <param name="pairs">The antithetic pairs to run, in whole tiles.</param>
internal sealed class PoolSimulation(
    HullWhite rates, PoolTerms pool, double shock, double oas, Block pairs, long seed, CancellationToken cancellation)
    : ILaneKernel<SimulatedFlows>
{
    public const int PairsPerTile = 32;

    public SimulatedFlows Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes>
    {
        var walker = new Walker<TLanes>(rates, pool, shock, oas);
        var (flows, values) = (new TLanes[pool.Months], default(SampleSums));
        foreach (var _ in walker.Tiles(seed, pairs, cancellation))
        {
            walker.Walk(flows);
            values += walker.SumPairs();
        }

        return new SimulatedFlows(Array.ConvertAll(flows, Lanes.Total), values);
    }

    /// <summary>The weight is the balance, discounted, and halved so that a pair sums to its mean.</summary>
    private struct Path<TLanes>
    {
        public TLanes Factor;
        public TLanes Weight;
        public TLanes Value;
    }

    /// <summary>Each vector of paths is followed by that of their mirror images.</summary>
    private sealed class Walker<TLanes>(HullWhite rates, PoolTerms pool, double shock, double oas) : TileWalker(PairsPerTile)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        private readonly LaneRandom<TLanes> _random = new(Half);
        private readonly TLanes[] _normals = new TLanes[Half];
        private readonly Path<TLanes>[] _paths = new Path<TLanes>[2 * Half];
        private readonly TLanes[] _stays = new TLanes[2 * Half];
        private readonly TLanes[] _logSurvivals = new TLanes[2 * Half];
        private readonly double[] _longRates = rates.MeanZeroRates(HullWhite.LongYears, pool.Months);
        private readonly double[] _shortRates = rates.MeanZeroRates(HullWhite.Month, pool.Months);
        private readonly double[] _spreadDiscounts =
            [.. Enumerable.Range(1, pool.Months).Select(months => Math.Exp(-oas * months * HullWhite.Month))];

        private static int Half => PairsPerTile / TLanes.Count;

        public override void Restart(long seed, long firstPath)
        {
            _random.Restart(seed, firstPath);
            Array.Clear(_logSurvivals);
            Array.Fill(_paths, new Path<TLanes> { Factor = TLanes.Of(shock), Weight = TLanes.Of(0.5) });
        }

        /// <summary>Walks the tile to its end, and adds each month's discounted flows.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Walk(TLanes[] flows)
        {
            var (paths, stays) = (_paths, _stays);
            var (longLoading, shortDuration) = (TLanes.Of(rates.Loading(HullWhite.LongYears)), TLanes.Of(rates.Duration(HullWhite.Month)));
            var (persistence, drift) = (TLanes.Of(rates.Persistence), TLanes.Of(rates.MonthlyDrift));
            var deviation = rates.Deviation(HullWhite.Month);
            for (var month = 0; month < flows.Length; month++)
            {
                _random.FillNormal(_normals);
                for (var vector = 0; vector < paths.Length; vector++)
                {
                    stays[vector] = TLanes.MultiplyAdd(longLoading, paths[vector].Factor, TLanes.Of(_longRates[month]));
                }

                pool.Prepay<TLanes>(month, stays, _logSurvivals);
                for (var vector = 0; vector < paths.Length; vector++)
                {
                    ref var path = ref paths[vector];
                    path.Weight *= LaneMath.ExpInRange(TLanes.Of(-_shortRates[month] * HullWhite.Month) - (shortDuration * path.Factor));
                    var flow = path.Weight * pool.Payment(stays[vector]);
                    flows[month] += flow;
                    path.Value = TLanes.MultiplyAdd(flow, TLanes.Of(_spreadDiscounts[month]), path.Value);
                    path.Weight *= stays[vector];
                    var noise = _normals[vector >> 1] * TLanes.Of((vector & 1) == 0 ? deviation : -deviation);
                    path.Factor = TLanes.MultiplyAdd(path.Factor, persistence, drift + noise);
                }
            }
        }

        public SampleSums SumPairs()
        {
            var sums = default(SampleSums);
            for (var vector = 0; vector < _paths.Length; vector += 2)
            {
                var pairs = _paths[vector].Value + _paths[vector + 1].Value;
                sums += new SampleSums(TLanes.Count, Lanes.Total(pairs), Lanes.Total(pairs * pairs));
            }

            return sums;
        }
    }
}
