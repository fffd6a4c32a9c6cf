using CalGrid.Client.Files;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Tests.Files;

public sealed class SeriesFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void MissingCells_AreSkippedAndCounted()
    {
        var series = Read(
            "date,close", "2020-01-01,1", "2020-01-02,",
            "2020-01-03,null", "2020-01-04,NaN", "2020-01-05,.", "2020-01-06,N/A", "2020-01-07,2");

        Assert.Equal([1.0, 2.0], series.Values);
        Assert.Contains(_warnings, warning => warning.Contains("5 rows"));
    }

    [Theory]
    [InlineData("Infinity")]
    [InlineData("-inf")]
    [InlineData("1e999")]
    [InlineData("12x")]
    public void AnInfiniteOrUnreadableCell_IsRefusedWithItsRowAndColumn(string cell) => Assert.Contains(
        $"row 4, column 2 (close): '{cell}'",
        Assert.Throws<InputException>(() => Read("date,close", "2020-01-01,1", "", $"2020-01-02,{cell}")).Message);

    [Fact]
    public void NewestFirst_IsSorted_AndAdjustedCloseIsPreferred() =>
        Assert.Equal([3.0, 4.0], Read("Date;Close;Adj Close", "2020-01-02;2;4", "2020-01-01;1;3").Values);

    [Fact]
    public void TwoValuesForOneDate_AreRefused() => Assert.Contains(
        "rows 2 and 3 give different values",
        Assert.Throws<InputException>(() => Read("date,close", "2020-01-01,1", "2020-01-01,2")).Message);

    [Fact]
    public void AColumnOfReturns_NeedsNoDates() => Assert.Equal(SeriesMeasure.Return, Read("return", "0.1", "-0.2").Measure);

    private Series Read(params string[] lines) => (Series)MarketFile.Read(_folder.Write("x.csv", lines), null, _warnings.Add).Single().Data;
}
