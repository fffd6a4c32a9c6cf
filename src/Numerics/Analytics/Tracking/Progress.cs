namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>A portfolio that obeys every rule, with its true cost. Only such a cost may prune the search.</summary>
internal sealed record Candidate(double[] Weights, double Cost)
{
    /// <summary>Null if the weights break a rule.</summary>
    public static Candidate? Of(TrackingProblem problem, double[] solved) =>
        problem.Settle(solved) is { } weights ? new(weights, problem.Cost(weights)) : null;

    /// <summary>Of equals, the first.</summary>
    public static Candidate? Better(Candidate? first, Candidate? second) => first is null || second?.Cost < first.Cost ? second : first;
}

/// <summary>One side of an either-or: an asset is not held, or is held with a weight in a range.</summary>
internal sealed record Decision(int Asset, bool IsHeld, double Lower = 0, double Upper = 0);

/// <summary>The portfolios that obey some decisions, of which the last on an asset holds. None of them costs less than the bound.</summary>
internal sealed record Node(double Bound, Decision[] Decisions)
{
    public static Node Root { get; } = new(double.NegativeInfinity, []);

    public Decision? On(int asset) => Array.FindLast(Decisions, decision => decision.Asset == asset);

    public Node With(Decision decision) => new(Bound, [.. Decisions.Where(earlier => earlier.Asset != decision.Asset), decision]);
}

/// <summary>Where a search stands. It has ended when no node is open.</summary>
internal sealed record Progress(Candidate? Best, Node[] Open, Effort Used)
{
    /// <summary>The least cost without the rules on trades, lots and names, once it is known.</summary>
    public double? Relaxation { get; init; }

    /// <summary>The cuts that were last of use. A cut holds at every node.</summary>
    public double[][] Cuts { get; init; } = [];

    /// <summary>No portfolio costs less.</summary>
    public double Bound => Math.Min(
        Best?.Cost ?? double.PositiveInfinity,
        Math.Max(Relaxation ?? double.NegativeInfinity, Open.Select(node => node.Bound).DefaultIfEmpty(double.PositiveInfinity).Min()));
}
