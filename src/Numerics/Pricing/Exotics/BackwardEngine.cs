using System.Numerics.Tensors;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Equations;

namespace CalGrid.Numerics.Pricing.Exotics;

/// <summary>Barrier and Bermudan options on any diffusion, by the backward equation. Values are discounted to today throughout.</summary>
internal sealed record BackwardEngine(Diffusion Diffusion) : ExoticEngine
{
    private const int TimeSteps = 50;
    private const int FewestStepsBetweenDates = 4;

    // As a share of the spot. A path that falls so far has defaulted, and passes any lower barrier too.
    private const double LowestBarrier = 1e-9;

    public override double Volatility(ForwardCurve market) => Diffusion.At(market.Spot, 0, market);

    public override ExoticEngine Scaled(double factor) => new BackwardEngine(Diffusion.Scaled(factor)) { Shape = Shape ?? Diffusion };

    /// <summary>The diffusion that sizes the grid, if it is another: a difference of prices must hold no change of grid.</summary>
    private Diffusion? Shape { get; init; }

    public override string? Refusal(Contract contract, ForwardCurve market) =>
        Layout(Solvable(contract.Exotic!, market), contract.Maturity, market).Refinement > BackwardLayout.MostRefinement
            ? "The volatility is too small beside the drift to price this barrier."
            : null;

    public override PriceOfSpot[] Solve(Contract[] alike, ForwardCurve market, CancellationToken cancellation)
    {
        PriceOfSpot[] Prices(Exotic? exotic) =>
            Extrapolate(fineness => new Solver(this, alike, exotic, market, fineness).Run(cancellation));
        var exotic = Solvable(alike[0].Exotic!, market);
        if (exotic.Kind == ContractKind.Bermudan)
        {
            return Prices(exotic);
        }

        var isDead = exotic.Dates is null && exotic.IsBreachedAt(market.Spot);
        var survivors = isDead ? Array.ConvertAll(alike, PriceOfSpot (_) => _ => 0) : Prices(exotic);
        return exotic.KnocksIn
            ? [.. Prices(null).Zip(survivors, PriceOfSpot (plain, survivor) => spot => plain(spot) - survivor(spot))]
            : survivors;
    }

    private static Exotic Solvable(Exotic exotic, ForwardCurve market) =>
        exotic.Kind == ContractKind.Barrier ? exotic with { Barrier = Math.Max(exotic.Barrier, LowestBarrier * market.Spot) } : exotic;

    private BackwardLayout Layout(Exotic? exotic, double maturity, ForwardCurve market) =>
        BackwardLayout.For(Shape ?? Diffusion, exotic?.Kind == ContractKind.Barrier ? exotic : null, maturity, market);

    /// <summary>One solve. With a barrier the nodes stand still, with the barrier on one; without, they move with the forward.</summary>
    /// <param name="exotic">Null for European options.</param>
    private sealed class Solver(BackwardEngine engine, Contract[] contracts, Exotic? exotic, ForwardCurve market, int fineness)
    {
        private readonly double _maturity = contracts[0].Maturity;
        private readonly BackwardLayout _layout = engine.Layout(exotic, contracts[0].Maturity, market);

        private bool HasBarrier => exotic?.Kind == ContractKind.Barrier;

        public PriceOfSpot[] Run(CancellationToken cancellation)
        {
            var grid = _layout.Grid(fineness);
            var values = Array.ConvertAll(contracts, contract => ExerciseValues(grid, contract, _maturity));
            if (HasBarrier && exotic!.Dates is null)
            {
                Array.ForEach(values, row => KnockOut(grid, row, shareAtBarrier: 0));
            }

            double[] dates = exotic?.Dates?.Times ?? [];
            double[] stops = [.. dates.Prepend(0).Append(_maturity).Distinct()];
            for (var stop = stops.Length - 1; stop > 0; stop--)
            {
                cancellation.ThrowIfCancellationRequested();
                if (Array.BinarySearch(dates, stops[stop]) >= 0)
                {
                    Observe(grid, values, stops[stop]);
                }

                StepBack(grid, values, stops[stop], stops[stop - 1]);
            }

            return Array.ConvertAll(values, PriceOfSpot (row) => spot => grid.ValueAt(row, spot));
        }

        private double Drift(double time) => HasBarrier ? 1 : market.Forward(time) / market.Spot;

        private double[] ExerciseValues(SpaceGrid grid, Contract contract, double time)
        {
            var unit = market.Discount(time) * Drift(time);
            return Array.ConvertAll(grid.SmoothedPayoff(contract.Sign, contract.Strike / Drift(time)), payoff => unit * payoff);
        }

        private void Observe(SpaceGrid grid, double[][] values, double time)
        {
            var (drift, discount) = (Drift(time), market.Discount(time));
            foreach (var (contract, row) in contracts.Zip(values))
            {
                if (HasBarrier)
                {
                    // The barrier cuts the cell around its node in two.
                    KnockOut(grid, row, shareAtBarrier: 0.5);
                    continue;
                }

                for (var node = 0; node < row.Length; node++)
                {
                    row[node] = Math.Max(row[node], discount * contract.Payoff(grid.Nodes[node] * drift));
                }
            }
        }

        private void KnockOut(SpaceGrid grid, double[] row, double shareAtBarrier)
        {
            for (var node = 0; node < row.Length; node++)
            {
                row[node] *= grid.Nodes[node] == exotic!.Barrier ? shareAtBarrier : exotic.IsBreachedAt(grid.Nodes[node]) ? 0 : 1;
            }
        }

        private void StepBack(SpaceGrid grid, double[][] values, double from, double to)
        {
            var stepper = new BackwardStepper(grid);
            var (levels, noises) = (new double[grid.Nodes.Length], new double[grid.Nodes.Length]);
            var share = (int)Math.Ceiling(_layout.Refinement * TimeSteps * (from - to) / _maturity);
            var count = Math.Max(share, FewestStepsBetweenDates) * fineness;
            foreach (var (time, backwards) in BackwardStepper.Steps(from, to, count))
            {
                var length = -backwards;
                TensorPrimitives.Multiply(grid.Nodes, Drift(time), levels);
                engine.Diffusion.Along(time, levels, market, noises);
                TensorPrimitives.Multiply<double>(noises, grid.Nodes, noises);
                var growth = HasBarrier ? Math.Log(market.Forward(time + (length / 2)) / market.Forward(time - (length / 2))) / length : 0;
                stepper.Prepare(noises, growth, length);
                CarryTop(grid, values, time);
                Array.ForEach(values, stepper.Step);
            }
        }

        // A node that stands still far above the barrier is worth the payoff at its forward, which grows with the time left.
        private void CarryTop(SpaceGrid grid, double[][] values, double time)
        {
            if (HasBarrier && !exotic!.IsBreachedAt(grid.Nodes[^1]))
            {
                var forward = grid.Nodes[^1] * market.Forward(_maturity) / market.Forward(time);
                foreach (var (contract, row) in contracts.Zip(values))
                {
                    row[^1] = market.Discount(_maturity) * contract.Payoff(forward);
                }
            }
        }
    }
}
