using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Analytics.Underlyings;

/// <summary>An instrument's series, and the days of it that may be used.</summary>
internal sealed record NamedHistory(string Instrument, Series Series, DateWindow Window);

/// <summary>The closes of several instruments at the times that all of them have. A series of returns is compounded from 1.</summary>
/// <param name="Times">Empty for undated series, which are matched by position.</param>
/// <param name="Closes">By instrument, then by time.</param>
internal sealed record JointHistory(IReadOnlyList<string> Instruments, DateTime[] Times, double[][] Closes)
{
    private const double NotableLoss = 0.1;

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public int Count => Closes[0].Length;

    public DateTime? From => Times.Length == 0 ? null : Times[0];

    public DateTime? To => Times.Length == 0 ? null : Times[^1];

    public double StepsPerYear => SeriesClock.StepsPerYearOf(Times);

    /// <exception cref="InputException">A series cannot be used, or they share too few times.</exception>
    public static JointHistory Of(IReadOnlyList<NamedHistory> histories, int fewestReturns)
    {
        var own = histories.Select(Alone).ToList();
        var joint = own.Exists(history => history.Times.Length == 0) ? ByPosition(own) : ByTime(own);
        var (shortest, longest) = (own.MinBy(history => history.Count)!, own.MaxBy(history => history.Count)!);
        if (joint.Count <= fewestReturns)
        {
            var latest = own.MaxBy(history => history.From)!;
            var earliest = own.MinBy(history => history.To)!;
            throw new InputException(own.Count == 1 || shortest.Count <= fewestReturns
                ? $"{fewestReturns} returns are needed, but {shortest.Describe()}."
                : $"{fewestReturns} returns are needed, but the histories share {Text.Count(joint.Count, "close")}: "
                    + $"{latest.Describe()}, and {(earliest == latest ? own.First(other => other != latest) : earliest).Describe()}.");
        }

        return joint.Count >= (1 - NotableLoss) * longest.Count ? joint : joint with
        {
            Warnings =
                [$"Only the {joint.Count} times that all histories share are used, of up to {longest.Count}: {shortest.Describe()}."],
        };
    }

    /// <summary>The closes from position <paramref name="start"/> to before <paramref name="end"/>.</summary>
    public JointHistory Part(int start, int end) => this with
    {
        Times = Times.Length == 0 ? [] : Times[start..end],
        Closes = Array.ConvertAll(Closes, closes => closes[start..end]),
    };

    /// <summary>The log returns of each instrument over periods that do not overlap, the last of which ends with the history.</summary>
    public double[][] LogReturns(int period = 1) => Array.ConvertAll(Closes, closes => Enumerable
        .Range(0, (Count - 1) / period)
        .Select(index => ((Count - 1) % period) + (index * period))
        .Select(start => Math.Log(closes[start + period] / closes[start]))
        .ToArray());

    private static JointHistory Alone(NamedHistory history)
    {
        var series = history.Series;
        try
        {
            var (start, end) = ReturnSample.Locate(series, history.Window, "history");
            var sample = ReturnSample.Cut(series, history.Window, test: null);
            var times = series.Times.IsEmpty ? [] : series.Times[start..end].ToArray();
            if (series.Measure == SeriesMeasure.Level)
            {
                return new([history.Instrument], times, [[.. series.Values[start..end]]]);
            }

            var (fraction, total) = (ReturnScale.Of(sample, SettingValues.Defaults).Fraction, 0.0);
            double[] closes = [.. sample.Training.Select(value => Math.Exp(total += fraction * value))];
            return new([history.Instrument], times, [times.Length == 0 ? [1, .. closes] : closes]);
        }
        catch (InputException fault)
        {
            throw new InputException($"The history of '{history.Instrument}': {fault.Message}", fault);
        }
    }

    private static JointHistory ByPosition(List<JointHistory> own) =>
        own.Find(history => history.Times.Length > 0 || history.Count != own[0].Count) is { } odd
            ? throw new InputException(
                $"Histories without dates are matched by position, so all must be undated and equally long, but {odd.Describe()}, "
                + $"and {own.First(history => history.Times.Length == 0).Describe()}.")
            : new([.. own.Select(history => history.Instruments[0])], [], [.. own.Select(history => history.Closes[0])]);

    // Daily closes are matched by their day, since markets close at different hours.
    private static JointHistory ByTime(List<JointHistory> own)
    {
        var areDaily = own.TrueForAll(history => history.Times.DistinctBy(time => time.Date).Count() == history.Count);
        var keys = own.ConvertAll(history => areDaily ? Array.ConvertAll(history.Times, time => time.Date) : history.Times);
        var shared = keys.Aggregate((common, times) => [.. common.Intersect(times)]);
        return new(
            [.. own.Select(history => history.Instruments[0])],
            shared,
            [.. own.Zip(keys, (history, times) => Array.ConvertAll(shared, time => history.Closes[0][Array.BinarySearch(times, time)]))]);
    }

    private string Describe() => $"'{Instruments[0]}' has {Text.Count(Count, "close")}"
        + (From is { } from ? $" from {Text.Of(from)} to {Text.Of(To!.Value)}" : " without dates");
}
