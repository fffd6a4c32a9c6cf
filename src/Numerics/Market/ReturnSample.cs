using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>
/// The returns that one calibration sees, as three stretches that follow each other: training, a gap, and test.
/// Only the training returns may shape the parameters. The arrays are shared and must not be changed.
/// </summary>
/// <param name="Training">Log returns between closes that both lie in the training window.</param>
/// <param name="Gap">Returns after training and before the test window: a filter sees them, unscored.</param>
/// <param name="Test">Returns that end on a day of the test window.</param>
internal sealed record ReturnSample(double[] Training, double[] Gap, double[] Test)
{
    /// <summary>The time of the first training observation.</summary>
    public DateTime? From { get; init; }

    /// <summary>The time of the last training observation.</summary>
    public DateTime? To { get; init; }

    /// <summary>The time of the last observation of all three stretches.</summary>
    public DateTime? AsOf { get; init; }

    /// <summary>The close at <see cref="AsOf"/>; null when the series holds returns.</summary>
    public double? LastClose { get; init; }

    public static ReturnSample Cut(Series series, DateWindow training, DateWindow? test)
    {
        var (start, end) = Locate(series, training, "training");
        var (testStart, testEnd) = test is { } window ? Locate(series, window, "test") : (end, end);
        var hasLevels = series.Measure == SeriesMeasure.Level;
        var first = hasLevels ? start + 1 : start;
        return new ReturnSample(Returns(series, first, end), Returns(series, end, testStart), Returns(series, testStart, testEnd))
        {
            From = series.TimeAt(start),
            To = series.TimeAt(end - 1),
            AsOf = series.TimeAt(testEnd - 1),
            LastClose = hasLevels ? series.Values[testEnd - 1] : null,
        };
    }

    private static (int Start, int End) Locate(Series series, DateWindow window, string role)
    {
        if (series.Values.IsEmpty)
        {
            throw new InputException("The series has no values.");
        }

        if (series.Times.IsEmpty)
        {
            return window.IsOpen
                ? (0, series.Values.Length)
                : throw new InputException($"The series has no dates, so a {role} window {window} cannot be cut from it.");
        }

        var (start, end) = window.Locate(series.Times.AsSpan());
        return start < end
            ? (start, end)
            : throw new InputException(
                $"The {role} window {window} holds no data; the series runs from {Text.Of(series.Times[0])} to {Text.Of(series.Times[^1])}.");
    }

    private static double[] Returns(Series series, int start, int end)
    {
        var returns = new double[end - start];
        for (var index = start; index < end; index++)
        {
            returns[index - start] = series.Measure == SeriesMeasure.Return
                ? series.Values[index]
                : Math.Log(Price(series, index) / Price(series, index - 1));
        }

        return returns;
    }

    private static double Price(Series series, int index) => series.Values[index] > 0
        ? series.Values[index]
        : throw new InputException(
            $"The price {series.Locate(index)} is {Text.Of(series.Values[index])}, and a log return needs positive prices. "
            + "If the column holds returns, head it 'return'.");
}
