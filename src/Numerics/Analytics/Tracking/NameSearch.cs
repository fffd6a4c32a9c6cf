using System.Numerics.Tensors;
using CalGrid.Numerics.Sampling;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>
/// Finds a good portfolio for the exact search to beat. A limit on names leaves the relaxation's bound far below every portfolio, so that
/// search would rarely come upon a good one by itself. From random sets of names, this adds, drops and swaps names while that lowers
/// the true cost at least-squares weights. The best sets then get their exact weights.
/// </summary>
internal sealed class NameSearch(TrackingProblem problem, EffortMeter meter)
{
    private const int Starts = 12;
    private const int SetsPolished = 4;

    // Only this many of the smallest holdings are tried for a swap.
    private const int MostLeaving = 12;
    private const int NoAsset = -1;

    // Multiplications, roughly, that the descents of one search may take.
    private const double MostWork = 4e9;

    // E|x| over the root of E[x^2], for fat-tailed x.
    private const double MeanOverRootMeanSquare = 0.75;

    private readonly int[] _assets = [.. Enumerable.Range(0, problem.Assets).Where(asset => !problem.Ranges[asset].IsEmpty)];
    private readonly double[][] _moments = SecondMoments(problem);
    private readonly Dictionary<string, double> _costs = [];
    private double _work;

    private bool IsSpent => _work > MostWork || meter.IsSpent;

    public Progress Run(RandomStream random)
    {
        var ends = new List<List<int>>();
        for (var start = 0; start < Starts && (start == 0 || !IsSpent); start++)
        {
            var names = FirstNames(random);
            while (!IsSpent && Improve(names) is { } better)
            {
                names = better;
            }

            ends.Add(names);
        }

        var best = ends.DistinctBy(KeyOf).OrderBy(Cost).Take(SetsPolished).Select(Polish).Aggregate(Candidate.Better);
        return new(best, [], new Effort(0, 0, meter.Used.Seconds));
    }

    private static string KeyOf(List<int> names) => string.Concat(names.Order().Select(asset => (char)asset));

    private static double[][] SecondMoments(TrackingProblem problem) => Array.ConvertAll(problem.Leads, first =>
    {
        var weighted = new double[first.Length];
        TensorPrimitives.Multiply<double>(first, problem.Scenarios.Probabilities, weighted);
        return Array.ConvertAll(problem.Leads, second => TensorPrimitives.Dot<double>(weighted, second));
    });

    // As many random names as are allowed and can be afforded.
    private List<int> FirstNames(RandomStream random)
    {
        var (names, spent) = (new List<int>(), 0.0);
        foreach (var asset in _assets.OrderBy(_ => random.NextDouble()))
        {
            if (names.Count < problem.MostNames && spent + problem.Ranges[asset].Least <= 1)
            {
                names.Add(asset);
                spent += problem.Ranges[asset].Least;
            }
        }

        return names.Count >= problem.Rules.MinNames
            ? names
            : [.. _assets.OrderBy(asset => problem.Ranges[asset].Least).Take(problem.Rules.MinNames)];
    }

    // Newcomers are tried from the one that best offsets the portfolio's lead. No asset on one side makes a swap an addition or a drop.
    private List<int>? Improve(List<int> names)
    {
        var (weights, cost) = (LeastSquares(names), Cost(names));
        var overlaps = Array.ConvertAll(_moments, moments => TensorPrimitives.Dot<double>(moments, weights));
        var square = TensorPrimitives.Dot<double>(overlaps, weights);
        double Slope(int asset) => (overlaps[asset] - square) / Math.Sqrt(_moments[asset][asset] - (2 * overlaps[asset]) + square + 1e-12);
        List<int> leavers = [.. names.OrderBy(asset => weights[asset]).Take(MostLeaving), NoAsset];
        foreach (var entering in _assets.Except(names).OrderBy(Slope).Append(NoAsset).TakeWhile(_ => !IsSpent))
        {
            var best = leavers
                .Select(leaving => names.Append(entering).Except([leaving, NoAsset]).ToList())
                .Where(next => next.Count >= problem.Rules.MinNames && next.Count <= problem.MostNames)
                .MinBy(Cost);
            if (best is not null && Cost(best) < cost - TrackingProblem.Tolerance)
            {
                return best;
            }
        }

        return null;
    }

    // At weights that obey the budget and the sizes, but not yet the lots or the minimum investment.
    private double Cost(List<int> names)
    {
        meter.Cancellation.ThrowIfCancellationRequested();
        _work += 1000 + (10 * problem.Assets);
        if (!_costs.TryGetValue(KeyOf(names), out var cost))
        {
            var weights = LeastSquares(names);
            _costs[KeyOf(names)] = cost = Math.Abs(weights.Sum() - 1) < 1e-9 ? problem.Cost(weights) : double.PositiveInfinity;
            _work += (names.Count + 3.0) * problem.Scenarios.Benchmark.Length;
        }

        return cost;
    }

    // A weight that leaves its range is fixed at the end of it, and the others are found again.
    private double[] LeastSquares(List<int> names)
    {
        List<int> free = [.. names.Order(), problem.Assets];
        var weights = new double[problem.Assets + 1];
        double Allowed(int asset, double weight) =>
            asset == problem.Assets ? Math.Max(weight, 0) : Math.Clamp(weight, problem.Ranges[asset].Least, problem.Ranges[asset].Most);
        while (free.Count > 0)
        {
            var solved = Minimize(free, weights);
            var outside = free.Zip(solved).Where(entry => Allowed(entry.First, entry.Second) != entry.Second).ToList();
            var isShort = outside.Sum(entry => Allowed(entry.First, entry.Second) - entry.Second) > 0;
            foreach (var (asset, weight) in outside.Count == 0
                ? [.. free.Zip(solved)]
                : outside.FindAll(entry => Allowed(entry.First, entry.Second) > entry.Second == isShort))
            {
                weights[asset] = Allowed(asset, weight);
                free.Remove(asset);
            }
        }

        return weights;
    }

    // Minimises w'Gw / 2 - t E[D] w with a sum of 1. The tilt t makes it stand for k E|D w| - E[D w] near its least-squares solution.
    private Vector<double> Minimize(List<int> free, double[] fixedWeights)
    {
        _work += 20_000 + (2 * Math.Pow(free.Count, 3));
        var moments = Matrix<double>.Build.Dense(free.Count, free.Count, (row, column) =>
            _moments[free[row]][free[column]] + (row == column ? 1e-9 * (1 + _moments[free[row]][free[row]]) : 0));
        var factor = moments.Cholesky();
        var spread = factor.Solve(Vector<double>.Build.Dense(free.Count, 1));
        Vector<double> Solve(Func<int, double> pull, double total)
        {
            var solved = factor.Solve(Vector<double>.Build.Dense(free.Count, row => pull(free[row])));
            return solved + (spread * ((total - solved.Sum()) / spread.Sum()));
        }

        var closest = Solve(asset => -TensorPrimitives.Dot<double>(_moments[asset], fixedWeights), 1 - fixedWeights.Sum());
        var tilt = Math.Sqrt(1 / spread.Sum()) / (MeanOverRootMeanSquare * Math.Max(problem.RiskWeight, 0.01));
        return closest + (tilt * Solve(asset => problem.MeanLeads[asset], 0));
    }

    // The exact weights come from a problem of these names alone, whose master is small.
    private Candidate? Polish(List<int> names)
    {
        var weights = LeastSquares(names);
        if (names.Count > 0 && !meter.IsSpent)
        {
            var own = problem.Among(names);
            using var master = new Master(own, relaxed: false, [], meter);
            var allHeld =
                Node.Root with { Decisions = [.. own.Ranges.Select((range, asset) => new Decision(asset, true, range.Least, range.Most))] };
            var exact = master.Solve(allHeld, double.PositiveInfinity, _ => false).Weights ?? [];
            foreach (var (asset, weight) in names.Append(problem.Assets).Zip(exact))
            {
                weights[asset] = weight;
            }
        }

        return Candidate.Of(problem, problem.Rules.Lot > 0 ? LotRounding.Of(problem, weights, meter) : weights);
    }
}
