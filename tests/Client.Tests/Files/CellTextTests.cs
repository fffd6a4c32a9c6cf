using CalGrid.Client.Files.Parsing;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Tests.Files;

public sealed class CellTextTests
{
    [Theory]
    [InlineData("1,234,567.5", 1234567.5)]
    [InlineData("1.234.567,5", 1234567.5)]
    [InlineData("12,34,567.5", 1234567.5)]
    [InlineData("CHF 1'234.5", 1234.5)]
    [InlineData("1\u202F234,5 zł", 1234.5)]
    [InlineData("($1,234.50)", -1234.5)]
    [InlineData("\u22120,25%", -0.25)]
    [InlineData("12.5-", -12.5)]
    [InlineData("+1,5E-03", 0.0015)]
    [InlineData("１２．５", 12.5)]
    [InlineData("0.30000000000000004", 0.30000000000000004)]
    [InlineData("1,23,4", null)]
    [InlineData("1.2.3", null)]
    [InlineData("1 2", null)]
    [InlineData("--1", null)]
    [InlineData("(1", null)]
    [InlineData("1-2", null)]
    [InlineData("1.5M", null)]
    [InlineData("about 1", null)]
    public void ANumber_IsReadOrRefused(string text, double? value) =>
        Assert.Equal(value, NumberText.TryParse(text, out var number) ? number.Value : null);

    [Theory]
    [InlineData("2024/1/31", "2024-01-31")]
    [InlineData("31-JAN-24", "2024-01-31")]
    [InlineData("31JAN1999", "1999-01-31")]
    [InlineData("1/31/50", "1950-01-31")]
    [InlineData("Wednesday, January 31st, 2024 4:05 PM", "2024-01-31T16:05:00")]
    [InlineData("1/31/2024 12:05:00 AM", "2024-01-31T00:05:00")]
    [InlineData("31. März 2024", "2024-03-31")]
    [InlineData("31 de diciembre de 2024", "2024-12-31")]
    [InlineData("2024年1月31日", "2024-01-31")]
    [InlineData("2024-Q3", "2024-07-01")]
    [InlineData("20240131 093015123", "2024-01-31T09:30:15.123")]
    [InlineData("2024-01-31T09:30:15.123456789Z", "2024-01-31T09:30:15.1234567")]
    [InlineData("31.01.2024 09:30:15.5 GMT+0100", "2024-01-31T09:30:15.5")]
    [InlineData("Wed Jan 31 2024 09:30:00 GMT-0500 (Eastern Standard Time)", "2024-01-31T09:30:00")]
    [InlineData("2023-02-29", null)]
    [InlineData("2024-01-31T25:00", null)]
    [InlineData("31 Foo 2024", null)]
    [InlineData("Jan 31", null)]
    public void ADate_IsReadOrRefused(string text, string time) =>
        Assert.Equal(time, DateText.Parse(text) is { } date ? Text.Of(date.Time) : null);
}
