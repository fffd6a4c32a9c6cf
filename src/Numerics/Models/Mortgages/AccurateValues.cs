using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Simd;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Numerics.Models.Mortgages;

/// <summary>Sets a slower method beside Levin's.</summary>
internal static class AccurateValues
{
    private const int PairsPerShard = 1024;
    private const int MostIterations = 30;

    /// <param name="pricesAt">The method's price after each shock, at a spread.</param>
    /// <exception cref="InputException">No spread gives the pool's price.</exception>
    public static AccurateValue Of(string method, MortgagePool pool, PoolValue levin, ShockGrid grid, Func<double, double[]> pricesAt)
    {
        var atSameSpread = pricesAt(levin.Oas);
        var (oas, atSamePrice) = Solve(pricesAt, grid.Below, levin, atSameSpread);
        var prices = pool.Price is null ? atSameSpread : atSamePrice;
        var (duration, convexity) = grid.Risk(prices);
        return new AccurateValue(
            method,
            pool.Price ?? prices[grid.Below],
            pool.Price is null ? levin.Oas : oas,
            duration,
            convexity,
            levin.Price - atSameSpread[grid.Below],
            levin.Oas - oas,
            [.. prices.Select((price, node) => new ShockValue(grid[node], price, null))]);
    }

    /// <summary>Simulates the pool after each shock, in blocks of paths that are shards.</summary>
    public static Computation<AccurateValue> Simulate(
        HullWhite rates, MortgagePool pool, PoolValue levin, SettingValues settings, long seed)
    {
        var (terms, grid) = (PoolTerms.Of(pool, settings), PoolValuer.GridOf(settings));
        var tiles = 1 + ((settings.Get(MortgageSettings.Paths) - 1) / (2 * PoolSimulation.PairsPerTile));
        SimulatedFlows[] Run(Block block, CancellationToken cancellation) =>
        [
            .. Enumerable.Range(0, grid.Count)
                .Select(node => Lanes.RunWidest(new PoolSimulation(rates, terms, grid[node], levin.Oas, block, seed, cancellation))),
        ];
        return MonteCarlo.Run(tiles * PoolSimulation.PairsPerTile, Run, PairsPerShard).Select(blocks =>
        {
            var shocks = blocks[0].Select((_, node) => SimulatedFlows.Merge(blocks.Select(block => block[node]))).ToList();
            return Of("monte-carlo", pool, levin, grid, oas => [.. shocks.Select(flows => flows.Price(oas))]) with
            {
                StandardError = shocks[grid.Below].Values.StandardError(),
                OasStandardError = shocks[grid.Below].OasStandardError(levin.Oas),
            };
        });
    }

    // Secant steps in the logarithm of the price, which is nearly linear in the spread.
    private static (double Oas, double[] Prices) Solve(Func<double, double[]> pricesAt, int centre, PoolValue levin, double[] prices)
    {
        var (oas, duration) = (levin.Oas, 5.0);
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var miss = Math.Log(prices[centre] / levin.Price);
            if (Math.Abs(miss) < 1e-10)
            {
                return (oas, prices);
            }

            var step = Math.Clamp(miss / duration, -0.1, 0.1);
            var next = pricesAt(oas += step);
            (duration, prices) = (Math.Log(prices[centre] / next[centre]) / step, next);
        }

        throw new InputException($"The accurate method finds no spread that gives the price {levin.Price:G6}.");
    }
}
