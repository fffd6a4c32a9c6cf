using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Pricing.Quotes;

namespace CalGrid.Numerics.Models.MarkovChain;

/// <summary>The chain that a fit departs from as little as it can.</summary>
internal enum ChainPrior
{
    Lognormal,

    /// <summary>The paper's: nodes at the strikes, and nearly all weight on a node and its two neighbours.</summary>
    Trinomial,
}

/// <summary>One date of a chain.</summary>
/// <param name="Nodes">Rising prices over the forward. They reach beyond those of the date before, or are the same.</param>
/// <param name="Variance">The lognormal prior's variance from today to this date.</param>
internal sealed record ChainDate(double Maturity, double[] Nodes, double Variance);

/// <summary>All that defines a chain but its multipliers. It is the state of a fit.</summary>
/// <param name="Benchmarks">By date.</param>
internal sealed record ChainDesign(ChainPrior Prior, IReadOnlyList<ChainDate> Dates, IReadOnlyList<Benchmark> Benchmarks)
{
    /// <summary>Half an hour: a maturity that is typed with a few digits still meets its date.</summary>
    public const double SameDate = 6e-5;

    /// <summary>Whether a node stands for the cell around it, so that a barrier inside the cell takes only its share of the node.</summary>
    public bool HasCells { get; init; }

    /// <summary>The prices that a step to a date starts from.</summary>
    public double[] NodesBefore(int date) => date == 0 ? [1] : Dates[date - 1].Nodes;

    /// <summary>-1 if the chain has no such date.</summary>
    public int IndexOf(double maturity) =>
        Dates.Index().Where(date => Math.Abs(date.Item.Maturity - maturity) < SameDate).DefaultIfEmpty((Index: -1, Item: Dates[0]))
            .MinBy(date => Math.Abs(date.Item.Maturity - maturity)).Index;

    /// <summary>The prior's variance at any time: linear between dates, and beyond the last at its mean rate.</summary>
    public double VarianceAt(double time)
    {
        var (before, after) = (Dates.LastOrDefault(date => date.Maturity < time), Dates.FirstOrDefault(date => date.Maturity >= time));
        var (start, variance) = (before?.Maturity ?? 0, before?.Variance ?? 0);
        return after is null ? variance * time / start : double.Lerp(variance, after.Variance, (time - start) / (after.Maturity - start));
    }

    /// <summary>
    /// The same design with further dates. Each takes the nodes of the next expiry; those after the last take wider ones.
    /// </summary>
    public ChainDesign With(IReadOnlyList<double> times)
    {
        var stretch = Math.Sqrt(Math.Max(times.Max() / Dates[^1].Maturity, 1));
        var wider = Array.ConvertAll(Dates[^1].Nodes, node => Math.Pow(node, stretch));
        var added = times.Where(time => IndexOf(time) < 0)
            .Select(time => new ChainDate(time, Dates.FirstOrDefault(date => date.Maturity > time)?.Nodes ?? wider, VarianceAt(time)));
        return this with { Dates = [.. Dates.Concat(added).OrderBy(date => date.Maturity)] };
    }

    /// <summary>The logarithm of the prior's probabilities of the step to a date, a row for each price before it.</summary>
    public double[][] LogPrior(int date)
    {
        var (from, to) = (NodesBefore(date), Dates[date].Nodes);
        var logs = Array.ConvertAll(to, Math.Log);

        // A node stands for the cell around it, which matters where the spacing is uneven.
        double[] cells = [.. logs.Select((_, node) => Math.Log(Spacing(logs, node)))];
        var variance = Dates[date].Variance - (date == 0 ? 0 : Dates[date - 1].Variance);
        double[] Lognormal(double price)
        {
            var (mean, row) = (Math.Log(price) - (variance / 2), new double[to.Length]);
            for (var node = 0; node < row.Length; node++)
            {
                row[node] = cells[node] - ((logs[node] - mean) * (logs[node] - mean) / (2 * variance));
            }

            return row;
        }

        double[] Trinomial(int node) =>
            date == 0 ? new double[to.Length] : TrinomialRow(node * (to.Length - 1.0) / (from.Length - 1), to.Length);
        return [.. from.Select((price, node) => Normalised(Prior == ChainPrior.Lognormal ? Lognormal(price) : Trinomial(node)))];
    }

    private static double Spacing(double[] logs, int node)
    {
        var (below, above) = (Math.Max(node - 1, 0), Math.Min(node + 1, logs.Length - 1));
        return (logs[above] - logs[below]) / (above - below);
    }

    private static double[] TrinomialRow(double place, int count)
    {
        var (own, far) = ((int)Math.Round(place), 1 / (10.0 * (count - 3)));
        var stay = own == 0 || own == count - 1 ? (2.0 / 3) - far : 1.0 / 3;
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(node =>
                    Math.Log(
                        node == own ? stay
                        : Math.Abs(node - own) == 1 ? (1.0 / 3) - far
                        : far)),
        ];
    }

    private static double[] Normalised(double[] logs)
    {
        System.Numerics.Tensors.TensorPrimitives.Subtract(logs, LogSumExp.Shares(logs, new double[logs.Length]), logs);
        return logs;
    }

    /// <summary>A warning for a maturity after the last date; else null.</summary>
    public string? RemarkOn(double maturity) => maturity > Dates[^1].Maturity + SameDate
        ? $"The price is extrapolated: after the last expiry, at {Dates[^1].Maturity:G4} years, the chain moves lognormally."
        : null;
}
