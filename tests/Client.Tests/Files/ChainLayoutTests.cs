using CalGrid.Client.Files;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Tests.Files;

/// <summary>One call and one put in the layouts of vendors, with made-up numbers.</summary>
public sealed class ChainLayoutTests
{
    private const string Undated = "contractSymbol,lastTradeDate,strike,lastPrice,bid,ask~"
        + "XYZ240510C00095000,2024-03-01 16:20:15+00:00,95.0,7,6,6.5~XYZ240510P00095000,2024-02-01 16:20:15+00:00,95.0,7,0,0.5";

    [Theory]
    [InlineData("XYZ (AN INDEX),100.5,+1.25,~Mar 04 2024 @ 14:03 ET,~Calls,Last Sale,Bid,Ask,Vol,Puts,Last Sale,Bid,Ask,Vol,~"
        + "24 May 95.00 (XYZW2410E95-E),7,6,6.5,3,24 May 95.00 (XYZW2410Q95-E),7,0.0,0.5,3,", "")]
    [InlineData("^XYZ (An Index),100.5,0.01~Mar 4 2024 @ 04:47 ET,Bid,99,Ask,101,Size,1x1~"
        + "Expiration Date,Calls,Bid,Ask,Strike,Puts,Bid,Ask~"
        + "05/10/2024,XYZ240510C00095000,6,6.5,95.000,XYZ240510P00095000,0,0.5", "")]
    [InlineData("~AN INDEX,Last: 100.5,Change:  2~\"Date: March 4, 2024 at 6:03 PM EST\",Bid: 99,Ask: 101~"
        + "Expiration Date,Calls,Last Sale,Bid,Ask,Strike,Puts,Last Sale,Bid,Ask~"
        + "Fri May 10 2024,XYZ240510C00095000,7,6,6.5,95.00,XYZ240510P00095000,7,0,0.5", "")]
    [InlineData("[QUOTE_UNIXTIME], [QUOTE_DATE], [UNDERLYING_LAST], [EXPIRE_DATE], [DTE], [C_BID], [C_ASK], [STRIKE], [P_BID], [P_ASK]~"
        + "1709586000, 2024-03-04, 100.500000, 2024-05-10, 66.96, 6.000000, 6.500000, 95.000000, 0.000000, 0.500000", "")]
    [InlineData("underlying,underlying_last,optionroot,type,expiration,quotedate,strike,last,bid,ask~"
        + "XYZ,100.5,XYZ240510C00095000,call,05/10/2024,03/04/2024,95,7,6,6.5~"
        + "XYZ,100.5,XYZ240510P00095000,put,05/10/2024,03/04/2024,95,7,0,0.5", "")]
    [InlineData("Spot;100,5~Datum;04.03.2024~Verfall;10 Mai 2024~Puts;;;Calls;~"
        + "Geld;Brief;Basispreis;Geld;Brief~0;0,5;95;6;6,5", "dateFormat=dmy")]
    [InlineData("date,exdate,cp_flag,strike,best_bid,best_offer,spot~20240304,45422,C,95,6,6.5,100.5~20240304,45422,P,95,0,0.5,100.5", "")]
    [InlineData("symbol,bid,ask~XYZ   240510C00095000,6,6.5~XYZ240510C00099000,,~XYZ   240510P00095000,0,0.5",
        "quoteDate=2024-03-04 spot=100.5")]
    [InlineData("symbol,strike_price,bid,ask~XYZ 240510C95000,95,6,6.5~XYZ240510P00095000,95000,0,0.5", "quoteDate=2024-03-04 spot=100.5")]
    [InlineData("Strike,Bid,Ask,Type~95,6,6.5,Call~95,0,0.5,Put", "quoteDate=2024-03-04 spot=100.5 expiry=2024-05-10")]
    [InlineData(Undated, "quoteDate=2024-03-04 spot=100.5")]
    public void AVendorsChain_GivesTheTidyQuotes(string text, string flags)
    {
        var call = new Quote(95, 67 / 365.0, OptionType.Call) { Date = new(2024, 3, 4), Bid = 6, Ask = 6.5, Underlying = 100.5 };

        Assert.Equal([call, call with { Type = OptionType.Put, Bid = 0, Ask = 0.5 }], Made.Read(text, flags).Only<QuoteChain>().Quotes);
    }

    [Fact]
    public void AChainWithoutItsDay_IsInspected_ButNotFitted()
    {
        var inspection = Inspection.Of(Made.Read(Undated));

        Assert.Equal((2, new DateOnly(2024, 5, 10)), (inspection.Observations, inspection.Instruments[0].Chain.LastOption.Expiry));
        Assert.Contains("--quote-date", Made.Refusal(Made.Bytes(Undated)));
    }

    [Fact]
    public void Roots_NameTheUnderlyings_WithWeekliesAmongTheirOwn() => Assert.Equal(
        ["SPX 2", "NDX 1"],
        Made.Read("symbol,price~SPX240510C00095000,1~SPXW240517C00095000,1~NDX240510C00095000,1").Reading.Symbols
            .Select(own => $"{own.Symbol} {own.Observations}"));

    [Fact]
    public void PercentSigns_GiveDecimals_AndAnExportsDateIsNotTheQuotes()
    {
        var quote = Made.Read("2018-09-14~years,strike,iv,rate~0.5,100,25%,5 %").Only<QuoteChain>().Quotes[0];

        Assert.Equal((0.25, 0.05, null), (quote.ImpliedVolatility, quote.Rate, quote.Date));
    }

    [Fact]
    public void CrossedAndRepeatedQuotes_DrawWarnings() => Assert.Collection(
        Made.Read("days,strike,type,bid,ask~30,95,c,1,2~30,96,c,3,2~30,95,c,1,2").Findings.Warnings,
        warning => Assert.Contains("1 crossed quote with the bid over the ask, first in row 3", warning),
        warning => Assert.Contains("1 duplicate", warning));

    [Fact]
    public void AQuoteDate_CannotReplaceSeveral() => Assert.Contains(
        "several days",
        Made.Refusal(Made.Bytes("date,days,strike,iv~2024-03-04,30,95,0.2~2024-03-05,30,95,0.2"), "quoteDate=2024-03-04"));
}
