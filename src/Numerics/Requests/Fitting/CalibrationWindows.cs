using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>The training and test windows that a request's four dates describe. They never overlap.</summary>
internal sealed record CalibrationWindows(DateWindow Training, DateWindow? Test)
{
    public static CalibrationWindows Of(DateOnly? from, DateOnly? to, DateOnly? testFrom, DateOnly? testTo)
    {
        if (testFrom is null && testTo is null)
        {
            return new CalibrationWindows(Checked("training", from, to), null);
        }

        if (testFrom is null && to is null)
        {
            throw new InputException("The test window has an end but no start. Give --test-from, or end the training window with --to.");
        }

        if (testFrom <= to || testFrom == DateOnly.MinValue || to == DateOnly.MaxValue)
        {
            throw new InputException(
                $"The test window {new DateWindow(testFrom, testTo)} must begin after the training window {new DateWindow(from, to)} ends, "
                + "or its score would not be out of sample.");
        }

        return new CalibrationWindows(
            Checked("training", from, to ?? testFrom?.AddDays(-1)),
            Checked("test", testFrom ?? to?.AddDays(1), testTo));
    }

    private static DateWindow Checked(string role, DateOnly? from, DateOnly? to) => from is { } start && to is { } end && start > end
        ? throw new InputException($"The {role} window begins on {Text.Of(start)}, after its end on {Text.Of(end)}.")
        : new DateWindow(from, to);
}
