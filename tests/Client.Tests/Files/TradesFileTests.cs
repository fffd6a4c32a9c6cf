using CalGrid.Client.Files;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Tests.Files;

public sealed class TradesFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("time,price,size", "2024-01-02T09:30:00,1,5", "2024-01-02T09:30:00,2,5", "2024-01-02T09:30:01.25,3,5")]
    [InlineData("Timestamp;Price", "2024-01-02 09:30:01.25;3", "2024-01-02 09:30:00;2", "2024-01-02 09:30:00;1")]
    [InlineData("date,time,price", "2024-01-02,9:30:00,1", "2024-01-02,09:30:01.25,3", "2024-01-02,09:30,2")]
    public void Trades_ComeOutOldestFirst_WithTiesInTheirOrder(params string[] lines)
    {
        var trades = Assert.IsType<Trades>(Read(lines));

        Assert.Equal([1.0, 2.0, 3.0], trades.Prices);
        Assert.Equal(new DateTime(2024, 1, 2, 9, 30, 1, 250), trades.Times[^1]);
    }

    [Fact]
    public void PricesWithoutATimeOfDay_AreASeries() => Assert.IsType<Series>(Read("time,price", "2024-01-02,1", "2024-01-03,2"));

    [Fact]
    public void AMissingPrice_IsSkippedAndCounted()
    {
        Assert.Single(((Trades)Read("time,price", "2024-01-02T10:00:00,N/A", "2024-01-02T10:00:01,2")).Prices);
        Assert.Contains("1 row", _warnings.Single());
    }

    [Fact]
    public void APriceOfZero_IsRefusedWithItsRow() => Assert.Contains(
        "row 3, column 2 (price): '0' is not a positive price",
        Assert.Throws<InputException>(() => Read("time,price", "2024-01-02T10:00:00,1", "2024-01-02T10:00:01,0")).Message);

    private MarketData Read(params string[] lines) => MarketFile.Read(_folder.Write("x.csv", lines), null, _warnings.Add).Single().Data;
}
