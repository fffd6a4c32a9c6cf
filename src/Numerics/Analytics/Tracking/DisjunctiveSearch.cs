namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>Wyatt's section 3.5.2: a depth-first search of the either-or rules, interleaved with the cuts of the decomposition.</summary>
internal sealed class DisjunctiveSearch(TrackingProblem problem, EffortMeter meter)
{
    private const double Tolerance = TrackingProblem.Tolerance;

    // A node that cannot be closed is split once its relaxation is known to this share of the way to the best portfolio.
    private const double RoughGap = 0.25;

    /// <summary>Solves the problem without the rules on trades, lots and names.</summary>
    public Progress Relax()
    {
        using var master = new Master(problem, relaxed: true, [], meter);
        var (bound, weights, _) = master.Solve(Node.Root, double.PositiveInfinity, _ => false);
        return weights is null
            ? new(null, [new Node(bound, [])], meter.Used)
            : new(Candidate.Of(problem, weights), [], meter.Used) { Relaxation = bound, Cuts = master.Cuts };
    }

    /// <summary>Searches some nodes, the last first, until none is left or the effort is spent.</summary>
    public Progress Search(IEnumerable<Node> nodes, Candidate? best, double[][] cuts)
    {
        using var master = new Master(problem, relaxed: false, cuts, meter);
        var (open, unsolved) = (new Stack<Node>(nodes), new List<Node>());
        while (!meter.Left.IsSpent && open.TryPop(out var node))
        {
            var cutoff = (best?.Cost ?? double.PositiveInfinity) - Tolerance;
            if (node.Bound >= cutoff)
            {
                continue;
            }

            meter.Nodes++;
            var (bound, weights, _) = master.Solve(node, cutoff, point =>
                point.Cost < cutoff && point.Cost - point.Bound < RoughGap * (cutoff - point.Bound)
                    && Split(node, point.Weights!).Length > 0);
            node = node with { Bound = bound };
            if (weights is null)
            {
                unsolved.AddRange(bound < cutoff ? [node] : []);
                continue;
            }

            var (found, children) = (Candidate.Of(problem, weights), Split(node, weights));
            best = Candidate.Better(best, found);
            Array.ForEach(children is [] && found is null ? Separate(node, weights) : children, open.Push);
        }

        return new(best, [.. unsolved, .. open], meter.Used) { Cuts = master.Cuts };
    }

    // The two sides of a rule that the weights break, the more promising last; none if they obey every rule.
    private Node[] Split(Node node, double[] weights)
    {
        var assets = Enumerable.Range(0, problem.Assets).Where(asset => !problem.Ranges[asset].IsEmpty).ToList();
        var held = assets.FindAll(asset => weights[asset] > Tolerance);
        var undecided = held.FindAll(asset => node.On(asset) is null);
        if (held.Count > problem.MostNames && undecided.Count > 0)
        {
            return HeldOrNot(node, undecided.MaxBy(asset => weights[asset]), heldFirst: true);
        }

        double Doubt(int asset) => Math.Min(weights[asset], problem.Ranges[asset].Least - weights[asset]);
        if (undecided.Exists(asset => Doubt(asset) > Tolerance))
        {
            var asset = undecided.MaxBy(Doubt);
            return HeldOrNot(node, asset, heldFirst: 2 * weights[asset] > problem.Ranges[asset].Least);
        }

        if (held.Count < problem.Rules.MinNames
            && assets.FindAll(asset => node.On(asset) is null && !held.Contains(asset)) is [var unheld, ..])
        {
            return HeldOrNot(node, unheld, heldFirst: true);
        }

        return held.Exists(asset => Misfit(asset, weights) > Tolerance / 100)
            ? Lots(node, held.MaxBy(asset => Misfit(asset, weights)), weights)
            : [];
    }

    // Weights that are within the solver's tolerance of every rule may still break one when rounded. Deciding more settles that.
    private Node[] Separate(Node node, double[] weights)
    {
        List<int> open = [.. Enumerable.Range(0, problem.Assets).Where(asset => node.On(asset) is null && weights[asset] > 0)];
        return open.Count > 0 ? HeldOrNot(node, open.MinBy(asset => weights[asset]), heldFirst: false) : [];
    }

    private double Misfit(int asset, double[] weights) =>
        problem.Ranges[asset] is { Step: > 0 } range && weights[asset] > range.Least && weights[asset] < range.Most
            ? Math.Abs(weights[asset] - range.Nearest(weights[asset]))
            : 0;

    private Node[] HeldOrNot(Node node, int asset, bool heldFirst)
    {
        var (held, not) =
            (node.With(new(asset, true, problem.Ranges[asset].Least, problem.Ranges[asset].Most)), node.With(new(asset, false)));
        return heldFirst ? [not, held] : [held, not];
    }

    private Node[] Lots(Node node, int asset, double[] weights)
    {
        var range = problem.Ranges[asset];
        var decided = node.On(asset) ?? new Decision(asset, true, range.Least, range.Most);
        var below = range.Floor(weights[asset]);
        Decision[] sides = [decided with { Upper = below }, decided with { Lower = range.Nearest(below + range.Step) }];
        return
        [
            .. node.On(asset) is null ? [node.With(new(asset, false))] : Array.Empty<Node>(),
            .. (weights[asset] - below > range.Step / 2 ? sides : sides.Reverse())
                .Where(side => side.Lower <= side.Upper && side != node.On(asset))
                .Select(node.With),
        ];
    }
}
