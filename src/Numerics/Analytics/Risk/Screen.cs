using CalGrid.Numerics.Computing;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics.Risk;

/// <summary>
/// Reprices scenarios from the worst delta-gamma profit up, until the next could not reach the tail even with a pessimistic error.
/// Errors are then seen only where losses were predicted, so some other scenarios are repriced too, and their errors count.
/// </summary>
/// <param name="approximate">The delta-gamma profit of each scenario.</param>
/// <param name="depth">How many of the worst profits must be found.</param>
/// <param name="rounding">The difference of two profits that means nothing.</param>
/// <param name="reprice">Gives the true profit of some scenarios.</param>
internal sealed class Screen(double[] approximate, int depth, double rounding, Func<IReadOnlyList<int>, Computation<double[]>> reprice)
{
    private const int FewestScreened = 30;
    private const double Deviations = 4;

    // A screen that must pass more than this share of the scenarios saves little, and is not to be trusted with the rest.
    private const double LargestShare = 0.5;

    private readonly int[] _order = Order(approximate);

    /// <summary>The scenarios from the lowest profit up; of equal ones, the first drawn.</summary>
    public static int[] Order(double[] profits) => [.. Enumerable.Range(0, profits.Length).OrderBy(scenario => profits[scenario])];

    /// <summary>The profit of each scenario, which is positive infinity for one that was not repriced.</summary>
    /// <param name="rank">That of the value at risk.</param>
    /// <param name="audits">How many scenarios to reprice at random.</param>
    /// <param name="extremes">Audited besides, since a strike beyond the bumps of the Greeks shows there first.</param>
    public Computation<(double[] Profits, ScreeningReport Report)> Plan(int rank, int audits, int[] extremes)
    {
        var screened = Math.Min(_order.Length, Math.Max(depth, Math.Max(FewestScreened, 2 * rank)));

        // The scenarios are independent draws, so the first ones are a random sample.
        var random = Enumerable.Range(0, _order.Length).Except(_order[..screened]).Take(audits);
        int[] audited = audits == 0 ? [] : [.. random.Union(extremes.Except(_order[..screened]))];
        double[] unknown = [.. _order.Select(_ => double.PositiveInfinity)];
        return Add(unknown, [.. _order[..screened], .. audited]).Then(profits => Continue(profits, screened, audited));
    }

    private Computation<double[]> Add(double[] known, int[] scenarios)
    {
        int[] missing = [.. scenarios.Where(scenario => !double.IsFinite(known[scenario]))];
        return reprice(missing).Select(found =>
        {
            double[] profits = [.. known];
            foreach (var (scenario, profit) in missing.Zip(found))
            {
                profits[scenario] = profit;
            }

            return profits;
        });
    }

    private Computation<(double[], ScreeningReport)> Continue(double[] profits, int screened, int[] audited)
    {
        var unscreened = audited.Except(_order[..screened]).ToList();
        var level = _order[..screened].Concat(unscreened).Select(scenario => profits[scenario]).Order().ElementAt(depth - 1);
        var (own, all) = (Errors(profits, _order[..screened]), Errors(profits, _order[..screened].Concat(unscreened)));
        var foreseen = Pessimistic(own) - rounding;
        var allowed = Math.Min(foreseen, Pessimistic(all));
        var needed = _order.TakeWhile(scenario => approximate[scenario] + allowed <= level).Count();
        var isMissed = unscreened.Exists(scenario => profits[scenario] < level && approximate[scenario] + foreseen > level);
        var isTooWide = needed > screened && needed > LargestShare * _order.Length;
        var hasFailed = isMissed || (isTooWide && all.Minimum < foreseen);
        bool? hasPassed = hasFailed ? false : isTooWide || audited.Length == 0 ? null : true;
        var report = new ScreeningReport(audited.Length, hasPassed, hasFailed || isTooWide, all.Mean, all.StandardDeviation, allowed);
        if (report.FellBack)
        {
            return Add(profits, _order).Select(full => (full, report));
        }

        // The level falls as more is repriced, so the set grows in steps. Each is at least a tenth, which bounds the rounds.
        var next = Math.Min(_order.Length, Math.Clamp(needed, screened + (screened / 10), 2 * screened));
        return needed <= screened
            ? Computation.Done((profits, report))
            : Add(profits, _order[..next]).Then(more => Continue(more, next, audited));
    }

    private RunningStatistics Errors(double[] profits, IEnumerable<int> scenarios) =>
        new(scenarios.Select(scenario => profits[scenario] - approximate[scenario]));

    private static double Pessimistic(RunningStatistics errors) =>
        Math.Min(errors.Minimum, errors.Mean - (Deviations * errors.StandardDeviation));
}
