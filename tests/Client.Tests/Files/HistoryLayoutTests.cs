using CalGrid.Client.Files;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Tests.Files;

/// <summary>Series, trades and curves in the layouts of vendors, with made-up numbers.</summary>
public sealed class HistoryLayoutTests
{
    [Theory]
    [InlineData("Date,Open,Close,Adj Close,Volume~2024-01-12,1,2,1234.5,0~2024-01-13,null,null,null,null~2024-01-15,1,2,1240,0")]
    [InlineData("Price,Close,High~Ticker,XYZ,XYZ~Date,,~2024-01-12,1234.5,9~2024-01-15,1240,9")]
    [InlineData("Ticker,XYZ,XYZ~Price,Open,Close~Date,,~2024-01-12,9,1234.5~2024-01-15,9,1240")]
    [InlineData("observation_date,DEXABC~2024-01-12,1234.5~2024-01-13,.~2024-01-15,1240")]
    [InlineData("Data,Otwarcie,Zamknięcie,Wolumen~2024-01-12,1,1234.5,7~2024-01-15,1,1240,7")]
    [InlineData("\"Date\",\"Price\",\"Open\",\"Vol.\"~\"01/15/2024\",\"1,240.00\",\"1\",\"1.5M\"~\"01/12/2024\",\"1,234.50\",\"1\",\"2M\"")]
    [InlineData("Date, Close/Last, Volume~01/15/2024, $1240, 5~01/12/2024, $1234.5, 5")]
    [InlineData("Datum;Erster;Schlusskurs;Stuecke~15.01.24;1;1.240;~12.01.24;1;1.234,5 €;0")]
    [InlineData("<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>~X,D,20240112,000000,1,1234.5~X,D,20240115,000000,1,1240")]
    [InlineData("\"Series Description\",\"A rate\"~\"Multiplier:\",\"1\"~\"Time Period\",\"R1.B\"~2024-01-12,1234.5~2024-01-15,1240")]
    [InlineData("Report~~Symbol,XYZ~Exported,2024-02-01~Séance|Clôture (EUR)~|€~12 janv. 2024|1 234,5~15 janv. 2024|1 240~Total|2 474,5")]
    [InlineData("date,close~2024-01-12,1234.5~date,close~# a remark~,~2024-01-15,1240~Downloaded on 1 February")]
    [InlineData("\"XYZ.Open\",\"XYZ.Close\",\"XYZ.Adjusted\"~2024-01-12,1,2,1234.5~2024-01-15,1,2,1240")]
    [InlineData(",Close~2024-01-12 00:00:00-05:00,1234.5~2024-01-15 00:00:00-05:00,1240")]
    [InlineData("date   close~2024-01-12   1234.5~2024-01-15 1240")]
    [InlineData("sep=;~Nap;Árfolyam~45303;1234,5~45306;1240")]
    [InlineData("2024-01-12,1234.5~2024-01-15,1240")]
    [InlineData("2024.01.12,00:00,1230,1236,1229,1234.5,7~2024.01.15,00:00,1234,1241,1233,1240,90")]
    [InlineData("\"Date\" \"Close\"~\"1\" 2024-01-12 1234.5~\"2\" 2024-01-15 1240")]
    [InlineData("45303,1234.5~45306,1240")]
    public void AVendorsSeries_IsReadWithoutFlags(string text)
    {
        var series = Made.Read(text).Only<Series>();

        Assert.Equal([1234.5, 1240], series.Values);
        Assert.Equal([new DateTime(2024, 1, 12), new DateTime(2024, 1, 15)], series.Times);
    }

    [Theory]
    [InlineData("71,6.5,1.0,901,901,1700000000250,True,True~72,6.5,5.0,902,902,1700000001000,True,True~"
        + "73,6.6,1.5,903,904,1700000002000,False,True")]
    [InlineData("71,sell,25.3,6.5,1700000000250~72,buy,9.2,6.5,1700000001000~73,sell,50.0,6.6,1700000002000")]
    [InlineData("Gmt time,Ask,Bid~14.11.2023 22:13:20.250,7,6.5~14.11.2023 22:13:21.000,7,6.5~14.11.2023 22:13:22.000,7,6.6")]
    [InlineData("Date;Heure;Cours~14/11/2023;22:13:22;6,6~14/11/2023;22:13:21;6,5~14/11/2023;22:13:20,25;6,5")]
    [InlineData("time;price~1.700.000.000.250;6,5~1.700.000.001.000;6,5~1.700.000.002.000;6,6")]
    [InlineData("ts,price~1700000000250,6.5~1700000001000000,6.5~1700000002000000,6.6")]
    [InlineData("time,price~2023-11-15T03:43:20.25+05:30,6.5~2023-11-14T22:13:21Z,6.5~2023-11-14T22:13:22Z,6.6")]
    public void AVendorsTrades_AreReadWithoutFlags(string text)
    {
        var trades = Made.Read(text).Only<Trades>();

        Assert.Equal([6.5, 6.5, 6.6], trades.Prices);
        Assert.Equal(new DateTime(2023, 11, 14, 22, 13, 20, 250), trades.Times[0]);
    }

    [Theory]
    [InlineData("date,LOW,MSFT~2024-01-12,1,3~2024-01-15,2,4")]
    [InlineData("Price,Close,Close,Open,Open~Ticker,LOW,MSFT,LOW,MSFT~Date,,,,~2024-01-12,1,3,9,9~2024-01-15,2,4,9,9")]
    [InlineData(",LOW,,MSFT,~Date,Open,Close,Open,Close~2024-01-12,9,1,9,3~2024-01-15,9,2,9,4")]
    [InlineData("Date,LOW.Open,LOW.Close,MSFT.Open,MSFT.Close~2024-01-12,9,1,9,3~2024-01-15,9,2,9,4")]
    [InlineData("date,ticker,close~2024-01-12,LOW,1~2024-01-12,MSFT,3~2024-01-15,low,2~2024-01-15,MSFT,4")]
    [InlineData("LOW,2024-01-12,1~LOW,2024-01-15,2~MSFT,2024-01-12,3~MSFT,2024-01-15,4")]
    public void ManySymbols_AreReadInLongAndWideForm(string text)
    {
        var read = Made.Read(text).Instruments().Select(own => $"{own.Instrument} {string.Join(' ', ((Series)own.Data).Values)}");

        Assert.Equal(["LOW 1 2", "MSFT 3 4"], read);
        Assert.Equal([3.0, 4.0], Made.Read(text, "instrument=MSFT").Only<Series>().Values);
    }

    [Theory]
    [InlineData("date,3m,10 Yr~2024-01-12,5.1,4~2024-01-15,,4.1", "column=10yr", "--column")]
    [InlineData("date,tenor,yield~2024-01-12,3m,5.1~2024-01-12,10y,4~2024-01-15,3m,~2024-01-15,10y,4.1", "instrument=10y", "--instrument")]
    public void ACurve_IsInspected_AndGivesOneMaturityAsASeries(string text, string pick, string flag)
    {
        var curve = Inspection.Of(Made.Read(text));

        Assert.Equal(
            (FileKind.Curve, 3, 1, 5.1, 4.1), (curve.Kind, curve.Observations, curve.Missing, curve.First.Value, curve.Last.Value));
        Assert.Contains(flag, Made.Refusal(Made.Bytes(text)));
        Assert.Equal([4, 4.1], Made.Read(text, pick).Only<Series>().Values);
    }

    [Theory]
    [InlineData("date,close~01/02/2024,1~01/03/2024,2", "--date-format dmy or mdy", "dateFormat=MM/dd/yyyy", "2024-01-02 1")]
    [InlineData("date,close~24/01/30,1~24/01/31,2~24/02/01,3~24/02/02,4", "year first or last", "dateFormat=ymd", "2024-01-30 1")]
    [InlineData("date,close~30012024,1~31012024,2", "--date-format", "dateFormat=%d%m%Y", "2024-01-30 1")]
    [InlineData("date,close~2024-01-12,\"1,234\"", "--decimal point or", "decimal=point", "2024-01-12 1234")]
    [InlineData("2024-01-12,10,11~2024-01-15,10.5,11.5~2024-01-16,10,11", "--column", "column=3", "2024-01-12 11")]
    [InlineData("date,close,close~2024-01-12,1,2", "--column", "column=3", "2024-01-12 2")]
    [InlineData("date,firm,close~2024-01-12,A,1~2024-01-12,B,2", "--symbol-column", "symbolColumn=firm instrument=B", "2024-01-12 2")]
    public void AnAmbiguousFile_NamesTheFlagThatSettlesIt(string text, string advice, string flags, string first)
    {
        Assert.Contains(advice, Made.Refusal(Made.Bytes(text)));
        var series = Made.Read(text, flags).Only<Series>();
        Assert.Equal(first, $"{Text.Of(series.Times[0])} {series.Values[0]}");
    }

    [Theory]
    [InlineData("date,close~2024-01-12,1.5~2024-01-15,\"1,5\"", "row 3, column 2 (close): '1,5' is not a number with a decimal point")]
    [InlineData("date,close~13/01/2024,1~01/14/2024,2", "row 3, column 1 (date): '01/14/2024' has the month first, but row 2")]
    [InlineData("date,close~2024-01-12,1~2024-02-30,2", "row 3, column 1 (date)")]
    [InlineData("date,close~2024-01-12,1~45306,2", "row 3, column 1 (date)")]
    [InlineData("date,close~2024-01-12,1~,2", "row 3, column 1 (date)")]
    [InlineData("date,close~2024-01-12,1~oops,2", "row 3, column 1 (date)")]
    [InlineData("date,close~2024-01-12,1~Total,1~2024-01-15,2", "row 3, column 1 (date)")]
    [InlineData("date,close~2024-01-12,#DIV/0!~2024-01-15,2", "row 2, column 2 (close)")]
    [InlineData("date,close,~2024-01-12,1,234.5", "row 2, column 3")]
    [InlineData("date,close,note~2024-01-12,1,5\" disk~2024-01-15,2,~2024-01-16,3,3\" disk", "row 2, column 3: a quotation mark")]
    [InlineData("2024-01-12,x~2024-01-15,2~2024-01-16,3", "row 1, column 2: 'x'")]
    [InlineData("return~inf~0.1~0.2", "row 2, column 1 (return): 'inf'")]
    [InlineData("return~0.1~0.2~#VALUE!", "row 4, column 1 (return)")]
    [InlineData("date,close~", "has headings but no data")]
    [InlineData("<!DOCTYPE html>", "web page")]
    [InlineData(" ~", "is empty")]
    public void ABadFile_IsRefusedWithItsPlace(string text, string cause) => Assert.Contains(cause, Made.Refusal(Made.Bytes(text)));

    [Fact]
    public void FirstsOfTheMonth_AreToldByTheirSpacing()
    {
        var months = Enumerable.Range(0, 30).Select(month => new DateTime(2020, 1, 1).AddMonths(month)).ToList();
        foreach (var format in new[] { "dd/MM/yyyy", "M/d/yy", "yyyyMM", "MMM-yy", "yyyy-MM" })
        {
            var rows = months.Select(month =>
                $"~{month.ToString(format, System.Globalization.CultureInfo.InvariantCulture)},{month.Month}");
            Assert.Equal(months, Made.Read($"date,rate{string.Concat(rows)}").Only<Series>().Times);
        }
    }

    [Theory]
    [InlineData("2024-03-08T09:30:00-05:00", "2024-03-11T09:30:01-04:00", "")]
    [InlineData("1709908200", "1710163801", "timeZone=America/New_York")]
    public void Times_AreThoseOfTheMarketsClock_AcrossDaylightSaving(string friday, string monday, string flags) => Assert.Equal(
        [new DateTime(2024, 3, 8, 9, 30, 0), new DateTime(2024, 3, 11, 9, 30, 1)],
        Made.Read($"time,price~{friday},1~{monday},2", flags).Only<Trades>().Times);

    [Fact]
    public void TradesOfAdjacentDays_SettleTheOrderOfDates_WithAWarning()
    {
        var file = Made.Read("time,price~07/10/2013 09:31,1~08/10/2013 09:32,2~09/10/2013 09:33,3");

        Assert.Equal(new DateTime(2013, 10, 7, 9, 31, 0), file.Only<Trades>().Times[0]);
        Assert.Contains("--date-format", Assert.Single(file.Findings.Warnings));
    }

    [Fact]
    public void BareNumbersWithCommas_NeedTheDecimalMark_AndMayBeCalledReturns()
    {
        var series = Made.Read("0,5~-1,25", "decimal=comma kind=returns").Only<Series>();

        Assert.Contains("--decimal comma", Made.Refusal(Made.Bytes("100,5~101,25~99,75")));
        Assert.Equal((-1.25, SeriesMeasure.Return), (series.Values[1], series.Measure));
    }

    [Fact]
    public void ARowOfBlankUnits_IsNoMissingValue() => Assert.Empty(Made.Read("date,close~,-~2024-01-12,1").Findings.Warnings);

    [Fact]
    public void AColumnThatCountsRows_IsNoDate() => Assert.Empty(Made.Read("day,return~1,0.1~2,-0.2").Only<Series>().Times);

    [Fact]
    public void OtherColumns_BecomeInputs_InTheFilesDialect()
    {
        var inputs = Made.Read("Datum;Kurs;Umsatz;Notiz~15.01.2024;2,5;1.500;a~12.01.2024;1,5;x;b~16.01.2024;2;7;c").Only<Series>().Inputs;

        Assert.Equal([double.NaN, 1500, 7], Assert.Single(inputs).Values);
    }

    [Theory]
    [InlineData("split", "1 jump like a split")]
    [InlineData("spike", "1 spike like a misprint")]
    [InlineData("stale", "1 stale run; the longest repeats 100 20 times")]
    [InlineData("gap", "1 gap in time; the longest is 31 days")]
    [InlineData("repeat", "skipped 1 repeated row")]
    [InlineData("none", null)]
    public void AFaultInTheData_DrawsOneWarning(string fault, string warning)
    {
        var rows = Enumerable.Range(0, 60).Select(day => (Day: day, Price: 100.0 + (day % 3))).Select(row => (fault, row.Day) switch
        {
            ("split", >= 30) => (row.Day, row.Price / 4),
            ("spike", 30) => (row.Day, row.Price * 10),
            ("stale", >= 30 and < 50) => (row.Day, 100),
            ("gap", >= 30) => (row.Day + 30, row.Price),
            ("repeat", 30) => (29, 102),
            _ => row,
        });
        var text = string.Concat(rows.Select(row => $"~{new DateTime(2024, 1, 1).AddDays(row.Item1):yyyy-MM-dd},{row.Item2}"));

        var warnings = Made.Read($"date,close{text}").Findings.Warnings;

        Assert.Equal(warning is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, found => Assert.Contains(warning, found));
    }
}
