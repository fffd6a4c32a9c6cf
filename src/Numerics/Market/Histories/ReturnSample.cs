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
    /// <summary>The series that the returns were cut from.</summary>
    public required Series Source { get; init; }

    /// <summary>The position in <see cref="Source"/> at which the first training return ends.</summary>
    public required int First { get; init; }

    /// <summary>The returns of all three stretches. Steps are counted through them from 0.</summary>
    public int Count => Training.Length + Gap.Length + Test.Length;

    /// <summary>The step of the first test return.</summary>
    public int FirstTest => Count - Test.Length;

    /// <summary>The time of the first training observation.</summary>
    public DateTime? From => TimeAt(HasLevels ? -1 : 0);

    /// <summary>The time of the last training observation.</summary>
    public DateTime? To => TimeAt(Training.Length - 1);

    /// <summary>The times from <see cref="From"/> to <see cref="To"/>; empty for undated data.</summary>
    public ReadOnlySpan<DateTime> TrainingTimes =>
        Source.Times.IsEmpty ? [] : Source.Times.AsSpan()[(HasLevels ? First - 1 : First)..(First + Training.Length)];

    /// <summary>The time of the last observation of all three stretches.</summary>
    public DateTime? AsOf => TimeAt(Count - 1);

    /// <summary>The close at <see cref="AsOf"/>; null when the series holds returns.</summary>
    public double? LastClose => HasLevels ? Source.Values[First + Count - 1] : null;

    private bool HasLevels => Source.Measure == SeriesMeasure.Level;

    public double this[int step] =>
        step < Training.Length ? Training[step] : step < FirstTest ? Gap[step - Training.Length] : Test[step - FirstTest];

    public static ReturnSample Cut(Series series, DateWindow training, DateWindow? test)
    {
        var (start, end) = Locate(series, training, "training");
        var (testStart, testEnd) = test is { } window ? Locate(series, window, "test") : (end, end);
        return Between(series, series.Measure == SeriesMeasure.Level ? start + 1 : start, end, testStart, testEnd);
    }

    /// <summary>The returns that end at these positions of a series. Each stretch includes its start, and not its end.</summary>
    public static ReturnSample Between(Series series, int first, int end, int testStart, int testEnd) =>
        new(Returns(series, first, end), Returns(series, end, testStart), Returns(series, testStart, testEnd))
        {
            Source = series,
            First = first,
        };

    /// <summary>Trains on the steps from <paramref name="start"/> to before <paramref name="split"/>, and tests on the rest.</summary>
    public ReturnSample Part(int start, int split, int end) => Between(Source, First + start, First + split, First + split, First + end);

    /// <summary>The time at which a step's return ends; null for undated data.</summary>
    public DateTime? TimeAt(int step) => Source.TimeAt(First + step);

    /// <summary>The latest value of an exogenous input when a step's return ends.</summary>
    /// <exception cref="InputException">There is no such input, or it has no value yet.</exception>
    public double InputAt(string name, int step) => Source.KnownInput(name)[First + step] is var value && double.IsFinite(value)
        ? value
        : throw new InputException($"The input '{name}' has no value {Source.Locate(First + step)} or before. Begin later, with --from.");

    /// <summary>The positions of a window in a series, which is called by its role in messages.</summary>
    public static (int Start, int End) Locate(Series series, DateWindow window, string role)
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
                $"The {role} window {window} holds no data; the series runs from {Text.Of(series.Times[0])} to {Text.Of(series.Times[^1])}."
            );
    }

    private static double[] Returns(Series series, int start, int end)
    {
        var returns = new double[end - start];
        for (var index = start; index < end; index++)
        {
            returns[index - start] = series.Measure == SeriesMeasure.Return
                ? series.Values[index]
                : series.IsRate ? series.Values[index] - series.Values[index - 1]
                : Math.Log(Price(series, index) / Price(series, index - 1));
        }

        return returns;
    }

    private static double Price(Series series, int index) => series.Values[index] > 0
        ? series.Values[index]
        : throw new InputException(
            $"The price {series.Locate(index)} is {Text.Of(series.Values[index])}, and a log return needs positive prices. "
            + "If the column holds returns, head it 'return' or give --kind returns.");
}
