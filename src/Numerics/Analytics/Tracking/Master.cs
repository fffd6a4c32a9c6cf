using System.Numerics.Tensors;
using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>The end of the cuts at a node.</summary>
/// <param name="Bound">No portfolio of the node costs less; infinite if there is none.</param>
/// <param name="Weights">The best point of the node's relaxation that was seen; null if the node is closed or the effort ran out.</param>
internal sealed record Relaxed(double Bound, double[]? Weights = null, double Cost = double.PositiveInfinity);

/// <summary>
/// Benders' master: the portfolio's own constraints, and one variable for the risk that cuts hold up. Its size does not grow with the
/// scenarios. The dual simplex starts from its last basis, and cuts that have long been slack are dropped.
/// </summary>
/// <param name="relaxed">Whether to drop the rules on trades, lots and names.</param>
internal sealed class Master(TrackingProblem problem, bool relaxed, IEnumerable<double[]> cuts, EffortMeter meter) : IDisposable
{
    // A little over the tolerance of pruning and of the solver, so that the loop always ends.
    private const double Convergence = 3 * TrackingProblem.Tolerance;

    // Cuts at the master's own point alone converge slowly, as it leaps from corner to corner. These are the shares of the way to it from
    // the best point so far at which cuts are made.
    private static readonly double[] Strides = [1, 0.3, 0.08];

    private readonly List<PooledCut> _pool = [.. cuts.Select(cut => new PooledCut(cut))];
    private LinearProgram? _program;
    private int[] _indicators = [];

    public double[][] Cuts => [.. _pool.OrderByDescending(cut => cut.LastUsed).Take(CutsKept).Select(cut => cut.Slopes)];

    // A vertex rests on at most one cut for each asset. Twice as many save a tenth of the programmes, but make each a third slower.
    private int CutsKept => problem.Assets + 10;

    private int Risk => problem.Assets + 1;

    /// <summary>
    /// Adds cuts until the node's relaxation is solved, or is known to reach the cutoff, or a point makes further cuts idle.
    /// </summary>
    public Relaxed Solve(Node node, double cutoff, Func<Relaxed, bool> isEnough)
    {
        var (best, last) = (new Relaxed(node.Bound), Array.Empty<double>());
        Restrict(node);
        while (!meter.IsSpent)
        {
            var solution = Minimize(node);
            if (solution.Status != LinearStatus.Optimal || solution.Objective >= cutoff)
            {
                return new(Math.Max(best.Bound, solution.Bound));
            }

            var point = solution.Values[..Risk];
            best = AddCuts(point, solution.Values[Risk], best with { Bound = Math.Max(best.Bound, solution.Objective) });
            if (best.Cost - best.Bound <= Convergence * Math.Max(1, Math.Abs(best.Cost)) || point.SequenceEqual(last) || isEnough(best))
            {
                return best;
            }

            last = point;
        }

        return new(best.Bound);
    }

    public void Dispose() => _program?.Dispose();

    private LinearSolution Minimize(Node node)
    {
        meter.Solves++;
        var solution = _pool.Count > 2 * CutsKept ? null : Minimize();
        if (solution is null or { Status: LinearStatus.Stopped })
        {
            // A fresh start also cures a basis that rounding has spoilt.
            Rebuild();
            Restrict(node);
            solution = Minimize();
        }

        return solution;
    }

    private LinearSolution Minimize() => _program!.Minimize(TimeSpan.FromSeconds(meter.Left.Seconds), cancellation: meter.Cancellation);

    private Relaxed AddCuts(double[] point, double risk, Relaxed best)
    {
        foreach (var cut in _pool.Where(cut => TensorPrimitives.Dot<double>(cut.Slopes, point) > risk - Convergence))
        {
            cut.LastUsed = meter.Solves;
        }

        var centre = best.Weights;
        foreach (var stride in centre is null ? [1] : Strides)
        {
            double[] weights = stride == 1 ? point : [.. centre!.Zip(point, (from, to) => double.Lerp(from, to, stride))];
            var slopes = problem.Cut(weights);
            var cost = TensorPrimitives.Dot<double>(slopes, weights) - TensorPrimitives.Dot<double>(problem.MeanLeads, weights);
            best = cost < best.Cost ? best with { Weights = weights, Cost = cost } : best;
            if (TensorPrimitives.Dot<double>(slopes, point) > risk + (TrackingProblem.Tolerance / 10)
                && !_pool.Exists(cut => cut.Slopes.SequenceEqual(slopes)))
            {
                _pool.Add(new PooledCut(slopes) { LastUsed = meter.Solves });
                AddRow(slopes);
                meter.Cuts++;
            }
        }

        return best;
    }

    private void AddRow(double[] slopes) =>
        _program!.AddRow(0, double.PositiveInfinity, [(Risk, 1), .. slopes.Select((slope, asset) => (asset, -slope))]);

    private void Rebuild()
    {
        List<PooledCut> kept = [.. _pool.OrderByDescending(cut => cut.LastUsed).Take(CutsKept)];
        _pool.Clear();
        _pool.AddRange(kept);
        _program?.Dispose();
        _program = new LinearProgram();
        _program.AddWeights(problem, -1, relaxed);
        _program.AddVariable(0, double.PositiveInfinity, 1);
        _indicators = problem.LimitsNames && !relaxed ? _program.AddIndicators(problem, integer: false) : [];
        _pool.ForEach(cut => AddRow(cut.Slopes));
    }

    private void Restrict(Node node)
    {
        if (_program is null)
        {
            Rebuild();
        }

        for (var asset = 0; asset < problem.Assets; asset++)
        {
            var (decision, ceiling) = (node.On(asset), problem.Ceiling(asset, relaxed));
            _program!.SetBounds(asset, decision?.Lower ?? 0, decision?.Upper ?? ceiling);
            if (_indicators.Length > 0)
            {
                _program.SetBounds(_indicators[asset], decision?.IsHeld == true ? 1 : 0, decision?.IsHeld ?? ceiling > 0 ? 1 : 0);
            }
        }
    }

    private sealed record PooledCut(double[] Slopes)
    {
        public long LastUsed { get; set; }
    }
}
