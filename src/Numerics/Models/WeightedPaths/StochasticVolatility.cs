using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;
using CalGrid.Numerics.Simulation;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.WeightedPaths;

/// <summary>The paper's prior (eq. 41): a lognormal volatility without drift, in daily steps.</summary>
/// <param name="Kappa">The volatility of the volatility.</param>
/// <param name="Rho">Its correlation with the price.</param>
internal sealed record StochasticVolatility(double Volatility, double Kappa, double Rho)
{
    private const double LargestRho = 0.8;

    // Beyond this kappa times the root of the horizon, most of the variance lies on a few paths.
    private const double LargestSpread = 2;

    /// <summary>
    /// The prior whose smile has the level, slope and bend of the middle expiry's, by Hagan's expansion:
    /// sigma(k) = sigma + rho kappa k / 2 + (2 - 3 rho^2) kappa^2 k^2 / (12 sigma) in the log strike k. A flat smile gives kappa = 0.
    /// </summary>
    public static StochasticVolatility Near(IReadOnlyList<Benchmark> benchmarks)
    {
        var smiles = benchmarks.GroupBy(benchmark => benchmark.Maturity).Select(smile => smile.ToList()).ToList();
        var middle = smiles[(smiles.Count - 1) / 2];
        var level = Benchmark.AtTheMoney(middle);
        var near = middle.OrderBy(own => Math.Abs(Math.Log(own.Strike))).Take(Math.Max(middle.Count / 2, 5)).ToList();
        var parabola = near.Count < 3
            ? [level, 0, 0]
            : Fit.Polynomial([.. near.Select(own => Math.Log(own.Strike))], [.. near.Select(own => own.Volatility)], 2);
        var rhoKappa = 2 * parabola[1];
        var kappa = Math.Max(
            Math.Sqrt(Math.Max((6 * level * parabola[2]) + (1.5 * rhoKappa * rhoKappa), 0)),
            Math.Abs(rhoKappa) / LargestRho);
        return new(level, Math.Min(kappa, LargestSpread / Math.Sqrt(smiles[^1][0].Maturity)), kappa > 1e-4 ? rhoKappa / kappa : 0);
    }

    /// <summary>Its clock is days.</summary>
    public PathProcess CreateProcess() => new Process(this);

    private sealed class Process(StochasticVolatility model) : PathProcess
    {
        public override PathWalker CreateWalker<TLanes>() => new Walker<TLanes>(model);
    }

    private sealed class Walker<TLanes>(StochasticVolatility model) : StepWalker<TLanes>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        private static readonly double RootOfDay = Math.Sqrt(1 / Maturity.DaysPerYear);

        // The deviation of the next day's log return, on each path.
        private readonly LaneBuffer<TLanes> _deviations = new(Vectors);
        private readonly LaneBuffer<TLanes> _shocks = new(Vectors);

        public override void ReadVolatilities(Span<double> volatilities) =>
            System.Numerics.Tensors.TensorPrimitives.Divide(Lanes.Numbers(_deviations.Span), RootOfDay, volatilities);

        protected override void Reset() => _deviations.Span.Fill(TLanes.Of(model.Volatility * RootOfDay));

        protected override void Step(LaneRandom<TLanes> random, Span<TLanes> returns)
        {
            var deviations = _deviations.Span;
            var shocks = _shocks.Span;
            random.FillNormal(returns);
            random.FillNormal(shocks);
            var spread = model.Kappa * RootOfDay;
            var (shared, own) = (TLanes.Of(spread * model.Rho), TLanes.Of(spread * Math.Sqrt(1 - (model.Rho * model.Rho))));
            for (var index = 0; index < returns.Length; index++)
            {
                var growth = (shared * returns[index]) + (own * shocks[index]) - TLanes.Of(spread * spread / 2);
                returns[index] = LogReturn(deviations[index], returns[index]);
                deviations[index] *= LaneMath.ExpInRange(growth);
            }
        }

        protected override void DrawPart(double fraction, LaneRandom<TLanes> random, Span<TLanes> returns)
        {
            random.FillNormal(returns);
            for (var index = 0; index < returns.Length; index++)
            {
                returns[index] = LogReturn(_deviations.Span[index] * TLanes.Of(Math.Sqrt(fraction)), returns[index]);
            }
        }

        private static TLanes LogReturn(TLanes deviation, TLanes normal) => deviation * (normal - (TLanes.Of(0.5) * deviation));
    }
}
