using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Analytics;

/// <summary>How a history is cut into windows: each fits the returns before it, and forecasts those up to the next refit.</summary>
/// <param name="Days">The part of the series that is used.</param>
/// <param name="TestFrom">The first day to forecast; by default the first with a full window before it.</param>
/// <param name="Length">The returns of a moving window, or the fewest of an expanding one.</param>
internal sealed record RollingWindows(DateWindow Days, DateOnly? TestFrom, int Length, bool IsExpanding, int Refit)
{
    /// <exception cref="InputException">The series holds no window.</exception>
    public int CountIn(Series series)
    {
        var (_, firstForecast, end) = Locate(series);
        return 1 + ((end - firstForecast - 1) / Refit);
    }

    /// <summary>The returns of a window, which is numbered from 1.</summary>
    public ReturnSample Cut(Series series, int window)
    {
        if (window > CountIn(series))
        {
            throw new InputException($"The series has only {Text.Count(CountIn(series), "window")}.");
        }

        var (first, firstForecast, end) = Locate(series);
        var split = firstForecast + ((window - 1) * Refit);
        return ReturnSample.Between(series, IsExpanding ? first : split - Length, split, split, split + Math.Min(Refit, end - split));
    }

    private (int First, int FirstForecast, int End) Locate(Series series)
    {
        var (start, end) = ReturnSample.Locate(series, Days, "backtest");
        var first = series.Measure == SeriesMeasure.Level ? start + 1 : start;
        var before = TestFrom is null ? end - first - 1 : ReturnSample.Locate(series, Days with { From = TestFrom }, "test").Start - first;
        return before >= Length
            ? (first, first + (TestFrom is null ? Length : before), end)
            : throw new InputException(
                $"A window needs {Length} returns before it forecasts, and there are {Math.Max(0, before)}. Give a shorter --window.");
    }
}
