using CalGrid.Client.Files;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Tests.Files;

public sealed class QuoteFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly List<string> _warnings = [];

    [Fact]
    public void TidyChain_IsRead_AndEmptyRowsAreCounted()
    {
        string[] rows = ["2024-03-04,2024-05-16,95,put,1.5,1.6,100", "2024-03-04,2024-05-16,90,put,,N/A,100"];

        var quotes = Read(_folder.Write("chain.csv", ["quote_date,expiry,strike,type,bid,ask,underlying", .. rows]));

        Assert.Equal(
            new Quote(95, 0.2, OptionType.Put) { Date = new(2024, 3, 4), Bid = 1.5, Ask = 1.6, Underlying = 100 }, Assert.Single(quotes));
        Assert.Contains("skipped 1 row", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData("dem_rate,usd_rate", "0.0427,0.0591")]
    [InlineData("USD rate,DEM rate", "0.0591,0.0427")]
    public void CurrencyRates_AreToldApartByTheForward(string headings, string rates)
    {
        string[] lines = [$"days,type,strike,price,forward,spot,{headings}", $"30,call,1.5,0.02,1.486695,1.4887,{rates}"];

        var quote = Read(_folder.Write("fx.csv", lines))[0];

        Assert.Equal((0.0427, 0.0591, 30 / 365.0), (quote.Rate, quote.Dividend, quote.Maturity));
    }

    [Theory]
    [InlineData("sp500_1995_implied_vols.csv", 100)]
    [InlineData("usddem_1995_options.csv", 25)]
    public void Sample_IsReadWhole(string name, int quotes) =>
        Assert.Equal((quotes, 0), (Read(Repository.Sample(name)).Count, _warnings.Count));

    [Theory]
    [InlineData("days,strike,type,price", "30,100,call,cheap", "row 2, column 4 (price)")]
    [InlineData("days,strike,type,price", "30,0,call,1", "is not a positive strike")]
    [InlineData("days,strike,price", "30,100,1", "row 2: a price needs a type")]
    [InlineData("expiry,strike,type,price", "2024-05-16,100,call,1", "needs a column quote_date")]
    [InlineData("expiry,strike,type,price", "180,100,call,1", "is too many years")]
    [InlineData("expiry,strike,type,price", "20240516,100,call,1", "needs a column quote_date")]
    [InlineData("days,strike,type", "30,100,call", "strikes but no quotes")]
    public void BadChain_IsRefusedWithItsCause(string headings, string row, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(_folder.Write("bad.csv", [headings, row]))).Message);

    public void Dispose() => _folder.Dispose();

    private List<Quote> Read(string path) => [.. ((QuoteChain)MarketFile.Read(path, null, _warnings.Add).Single().Data).Quotes];
}
