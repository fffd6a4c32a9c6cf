using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Pricing.NoArbitrage;

/// <summary>The prices, in forward units, that a price may take at one date, and the calls that are quoted for that date.</summary>
internal sealed record QuotedDate(double[] Nodes, IReadOnlyList<ForwardCall> Calls);

/// <summary>The least and greatest mean of a payoff on two dates, over all martingales on given nodes that respect the quotes.</summary>
internal static class TwoDateBounds
{
    /// <summary>Null if no martingale on these nodes respects the quotes.</summary>
    public static (double Lower, double Upper)? Of(
        QuotedDate first, QuotedDate second, Func<double, double, double> payoff, CancellationToken cancellation) =>
        Least(first, second, payoff, cancellation) is { } lower && -Least(first, second, (x, y) => -payoff(x, y), cancellation) is { } upper
            ? (lower, upper)
            : null;

    private static double? Least(QuotedDate first, QuotedDate second, Func<double, double, double> payoff, CancellationToken cancellation)
    {
        using var programme = new LinearProgram();
        int[][] joint = [.. first.Nodes.Select(x => Array.ConvertAll(second.Nodes, y => programme.AddVariable(0, 1, payoff(x, y))))];
        foreach (var (x, row) in first.Nodes.Zip(joint))
        {
            programme.AddRow(0, 0, row.Zip(second.Nodes, (move, y) => (move, y - x)));
        }

        var marginal = AddMarginal(programme, first, node => joint[node]);
        AddMarginal(programme, second, node => joint.Select(row => row[node]));
        programme.AddRow(1, 1, marginal.Select(probability => (probability, 1.0)));
        programme.AddRow(1, 1, marginal.Zip(first.Nodes));
        var solution = programme.Minimize(cancellation: cancellation);
        return solution.Status == LinearStatus.Optimal ? solution.Objective : null;
    }

    private static int[] AddMarginal(LinearProgram programme, QuotedDate date, Func<int, IEnumerable<int>> movesThrough)
    {
        var marginal = Array.ConvertAll(date.Nodes, _ => programme.AddVariable(0, 1));
        foreach (var (node, probability) in marginal.Index())
        {
            programme.AddRow(0, 0, movesThrough(node).Select(move => (move, 1.0)).Append((probability, -1)));
        }

        foreach (var call in date.Calls)
        {
            programme.AddRow(call.Bid, call.Ask, marginal.Zip(date.Nodes, (probability, x) => (probability, Math.Max(x - call.Strike, 0))));
        }

        return marginal;
    }
}
