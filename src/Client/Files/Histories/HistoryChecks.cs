using System.Collections.Immutable;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files.Histories;

/// <summary>Looks for faults in data that was read correctly. Each kind gives at most one warning, with its worst or first case.</summary>
internal static class HistoryChecks
{
    // Markets have shut for a week; a gap is longer, and is also this many usual steps.
    private const double LeastGapDays = 10;
    private const double LeastGapSteps = 5;
    private const int GapNeighbours = 5;

    private const int LeastStaleRun = 10;

    // A jump is a move by this factor that is also this many times the mean of the moves around it.
    private const double LeastJump = 1.45;
    private const double LeastJumpMoves = 15;
    private const int JumpNeighbours = 10;
    private const double SplitTolerance = 0.04;

    private static readonly double[] SplitRatios = [1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 50, 100, 1000];

    public static IEnumerable<string> Of(Series series, bool isRate)
    {
        var isPrice = !isRate && series.Measure == SeriesMeasure.Level && series.Values.All(value => value > 0);
        string?[] found = [Gaps(series.Times), StaleRuns(series), .. isPrice ? Jumps(series.Values, series.Locate) : []];
        return found.OfType<string>();
    }

    public static IEnumerable<string> Of(Trades trades) =>
        Jumps(trades.Prices, index => $"at {Text.Of(trades.Times[index])}").Prepend(Gaps(trades.Times)).OfType<string>();

    // The usual step is judged on each side, since a long history may begin monthly and go on daily.
    private static string? Gaps(ImmutableArray<DateTime> times)
    {
        double Days(int end) => (times[end] - times[end - 1]).TotalDays;
        double Usual(int from, int to) =>
            from >= to ? 0 : Enumerable.Range(from, to - from).Select(Days).Order().ElementAt((to - from) / 2);
        var gaps = Enumerable.Range(1, Math.Max(0, times.Length - 1))
            .Where(end => Days(end) > LeastGapDays && times.Length > 2)
            .Where(end => Days(end) > LeastGapSteps * Usual(Math.Max(1, end - GapNeighbours), end))
            .Where(end => Days(end) > LeastGapSteps * Usual(end + 1, Math.Min(times.Length, end + 1 + GapNeighbours)))
            .ToList();
        return gaps.Count == 0 || gaps.MaxBy(Days) is not (> 0 and var worst)
            ? null
            : $"{Text.Count(gaps.Count, "gap")} in time; the longest is {Days(worst):F0} days, "
                + $"from {Text.Of(times[worst - 1])} to {Text.Of(times[worst])}.";
    }

    private static string? StaleRuns(Series series)
    {
        var runs = new List<(int Start, int Length)>();
        for (int start = 0, end = 1; end <= series.Values.Length; end++)
        {
            if (end == series.Values.Length || series.Values[end] != series.Values[start])
            {
                if (end - start >= LeastStaleRun)
                {
                    runs.Add((start, end - start));
                }

                start = end;
            }
        }

        return runs.Count > 0 && runs.MaxBy(run => run.Length) is var (first, length)
            ? $"{Text.Count(runs.Count, "stale run")}; the longest repeats {Text.Of(series.Values[first])} {length} times, "
                + $"beginning {series.Locate(first)}."
            : null;
    }

    private static IEnumerable<string> Jumps(ImmutableArray<double> prices, Func<int, string> locate)
    {
        double Move(int end) => end > 0 && end < prices.Length ? Math.Log(prices[end] / prices[end - 1]) : 0;
        bool IsUndone(int end) => Math.Abs(Move(end) + Move(end + 1)) < Math.Abs(Move(end)) / 4;
        bool StandsOut(int end) => Math.Abs(Move(end)) > LeastJumpMoves * Enumerable.Range(end - JumpNeighbours, (2 * JumpNeighbours) + 1)
            .Where(other => Math.Abs(other - end) > 1 && other > 0 && other < prices.Length)
            .Select(other => Math.Abs(Move(other)))
            .DefaultIfEmpty(double.PositiveInfinity)
            .Average();
        string Describe(int end) => $"from {Text.Of(prices[end - 1])} to {Text.Of(prices[end])} {locate(end)}";

        var jumps = Enumerable.Range(1, Math.Max(0, prices.Length - 1))
            .Where(end => (prices[end] > LeastJump * prices[end - 1] || prices[end - 1] > LeastJump * prices[end]) && StandsOut(end))
            .ToList();
        if (jumps.FindAll(end => !IsUndone(end) && !IsUndone(end - 1) && IsSplit(Math.Exp(Math.Abs(Move(end))))) is [var split, ..] splits)
        {
            yield return $"{Text.Count(splits.Count, "jump")} like a split or a change of unit, first {Describe(split)}. "
                + "A fit takes it for a return, so use adjusted prices.";
        }

        if (jumps.FindAll(IsUndone) is [var spike, ..] spikes)
        {
            yield return $"{Text.Count(spikes.Count, "spike")} like a misprint, first {Describe(spike)}.";
        }
    }

    private static bool IsSplit(double factor) => SplitRatios.Any(ratio => Math.Abs((factor / ratio) - 1) < SplitTolerance);
}
