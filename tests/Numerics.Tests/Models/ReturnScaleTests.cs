using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Tests.Models;

public sealed class ReturnScaleTests
{
    private static readonly DateTime[] Year = [.. Enumerable.Range(0, 365).Select(day => new DateTime(2023, 1, 1).AddDays(day))];

    [Theory]
    [InlineData(252, DayOfWeek.Saturday, DayOfWeek.Sunday)]
    [InlineData(252, DayOfWeek.Friday, DayOfWeek.Saturday)]
    [InlineData(313, DayOfWeek.Saturday)]
    [InlineData(365)]
    public void DailySteps_FollowTheWorkingWeek_EvenWithAQuarterMissing(double expected, params DayOfWeek[] closed)
    {
        var open = Year.Where(day => !closed.Contains(day.DayOfWeek)).ToList();

        Assert.Equal(expected, StepsOf(open));
        Assert.Equal(expected, StepsOf([.. open.Where(day => day.Month is < 4 or > 6)]));
    }

    [Fact]
    public void WeeksMonthsAndHours_AreToldApart()
    {
        Assert.Equal(52, StepsOf([.. Year.Where(day => day.DayOfWeek == DayOfWeek.Friday)]));
        Assert.Equal(12, StepsOf([.. Year.Where(day => day.Day == 1)]));
        Assert.Equal(24 * 365.25, StepsOf([.. Enumerable.Range(0, 100).Select(hour => Year[0].AddHours(hour))]));
    }

    [Fact]
    public void IrregularDates_AreCounted() => Near.Absolute(
        3 * 365.25 / 7, StepsOf([.. Year.Where(day => day.DayOfWeek is DayOfWeek.Monday or DayOfWeek.Wednesday or DayOfWeek.Friday)]), 1);

    private static double StepsOf(List<DateTime> times)
    {
        var series = new Series([.. times], [.. times.Select(time => 100.0 + time.Day)]);
        return ReturnScale.Of(ReturnSample.Cut(series, default, test: null), SettingValues.Defaults).StepsPerYear;
    }
}
