using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>
/// The whole problem as one programme. Since |x| = x + 2 max(-x, 0), each scenario needs one row and one variable: its shortfall.
/// </summary>
internal static class DirectProgram
{
    public static Progress Relax(TrackingProblem problem, EffortMeter meter)
    {
        using var program = Build(problem, relaxed: true);
        var solution = program.Minimize(TimeSpan.FromSeconds(meter.Left.Seconds), cancellation: meter.Cancellation);
        var best = solution.Values.Length > 0 ? Candidate.Of(problem, solution.Values) : null;
        return new(best, solution.Status == LinearStatus.Optimal ? [] : [new Node(solution.Bound, [])], meter.Used)
        {
            Relaxation = solution.Status == LinearStatus.Optimal ? solution.Objective : null,
        };
    }

    /// <param name="known">A portfolio to start from.</param>
    public static Progress Solve(TrackingProblem problem, Candidate? known, EffortMeter meter)
    {
        using var program = Build(problem, relaxed: false);
        var indicators = program.AddIndicators(problem, integer: true);
        var start = new List<(int, double)>();
        foreach (var (asset, range) in problem.Ranges.Index().Where(entry => !entry.Item.IsEmpty))
        {
            var weight = known?.Weights[asset] ?? 0;
            start.Add((indicators[asset], weight > 0 ? 1 : 0));
            if (range.Step > 0)
            {
                var lots = program.AddVariable(0, Math.Round((range.Most - range.Least) / range.Step), integer: true);
                program.AddRow(0, 0, (asset, 1 / range.Step), (indicators[asset], -range.Least / range.Step), (lots, -1));
                start.Add((lots, weight > 0 ? Math.Round((weight - range.Least) / range.Step) : 0));
            }
        }

        if (known is not null)
        {
            var shortfalls = problem.LeadOf(known.Weights).Select(lead => Math.Max(-lead, 0));
            program.Suggest([.. known.Weights.Concat(shortfalls).Index(), .. start]);
        }

        var solution = program.Minimize(TimeSpan.FromSeconds(meter.Left.Seconds), meter.Left.Nodes, meter.Cancellation);
        meter.Nodes += solution.Nodes;
        var found = solution.Values.Length > 0 ? Candidate.Of(problem, solution.Values) : null;
        var isSettled = solution.Status == LinearStatus.Infeasible || (solution.Status == LinearStatus.Optimal && found is not null);
        return new(Candidate.Better(known, found), isSettled ? [] : [new Node(solution.Bound, [])], meter.Used);
    }

    private static LinearProgram Build(TrackingProblem problem, bool relaxed)
    {
        var program = new LinearProgram(hasIntegers: !relaxed);
        program.AddWeights(problem, problem.RiskWeight - 1, relaxed);
        foreach (var (scenario, probability) in problem.Scenarios.Probabilities.Index())
        {
            var shortfall = program.AddVariable(0, double.PositiveInfinity, 2 * problem.RiskWeight * probability);
            program.AddRow(
                0, double.PositiveInfinity, [(shortfall, 1), .. problem.Leads.Select((leads, asset) => (asset, leads[scenario]))]);
        }

        return program;
    }
}
