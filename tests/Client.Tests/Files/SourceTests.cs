using System.Text;
using CalGrid.Client.Files;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Tests.Files;

/// <summary>Workbooks, packed files, code pages and the limits on size.</summary>
public sealed class SourceTests
{
    private const string Closes = "date,close~2024-01-12,1.5~2024-01-15,2.5~";

    public static byte[] Workbook { get; } = Made.Workbook(
        ("Notes", [["Read me"], ["Updated", new DateTime(2024, 2, 1)]]),
        ("Daily", [["observation_date", "X10"], [new DateTime(2024, 1, 12), 1.125], [new DateTime(2024, 1, 15), 2.125]]),
        ("Other", [["date", "close"], ["13/01/2024", "7,5"], ["14/01/2024", "8,5"]]));

    [Fact]
    public void AWorkbook_IsReadFromItsFirstSheetOfData_OrTheOneNamed()
    {
        var file = Made.Read(Workbook);

        Assert.Equal([1.125, 2.125], file.Only<Series>().Values);
        Assert.Equal(new DateTime(2024, 1, 15), file.Only<Series>().Times[1]);
        Assert.Contains("Daily, Other", Assert.Single(file.Findings.Warnings));
        Assert.Equal([7.5, 8.5], Made.Read(Made.Gzip(Workbook), "sheet=other").Only<Series>().Values);
        Assert.Contains("Did you mean 'Daily'?", Made.Refusal(Workbook, "sheet=Dayly"));
    }

    [Fact]
    public void AZipOfOneFile_IsRead() => Assert.Equal([1.5, 2.5], Made.Read(Made.Zip(("a.csv", Closes))).Only<Series>().Values);

    [Fact]
    public void AGzipThatWasCutShort_IsRefused()
    {
        var packed = Made.Gzip(Made.Bytes(Closes));

        Assert.All(Enumerable.Range(2, packed.Length - 2), length => Assert.Contains("cut short", Made.Refusal(packed[..length])));
    }

    [Theory]
    [InlineData("windows-1250", "Data;Najwyższy;Zamknięcie")]
    [InlineData("windows-1251", "Дата;Объем;Закрытие")]
    [InlineData("windows-1252", "Date;Ouverture;Clôture")]
    [InlineData("shift_jis", "日付;始値;終値")]
    public void ACodePage_IsToldByItsHeadings(string name, string headings)
    {
        var file = Made.Read(Encodings.Find(name).GetBytes($"{headings}\n2024-01-12;1;2"));

        Assert.Equal((name, 2), (file.Findings.Detected["encoding"], file.Only<Series>().Values[0]));
    }

    [Fact]
    public void AStrayByteInUtf8_DoesNotSplitASymbol() => Assert.Equal(
        [1.0, 2.0, 3.0],
        Made.Read([.. Made.Bytes("symbol,close~Nestlé,1~Nestlé,2~Nestl"), 0xE9, .. Made.Bytes(",3")]).Only<Series>().Values);

    [Fact]
    public void ASymbolInAnUnknownCodePage_DrawsAWarning_ThatTheFlagSettles()
    {
        var content = Encodings.Find("cp1251").GetBytes("symbol,close\nСбер,1");

        Assert.Contains("--encoding", Assert.Single(Made.Read(content).Findings.Warnings));
        Assert.Equal("Сбер", Made.Read(content, "encoding=cp1251").Instruments()[0].Instrument);
    }

    [Theory]
    [InlineData("", "7", "a line of more than 1000000 characters")]
    [InlineData("2024-01-16,\"", "7\n", "a quotation mark is never closed")]
    [InlineData("", "# a remark that goes on for quite some time, and is then repeated\n", "holds more than 40 MB")]
    public void AnEndlessPipe_IsRefusedAtItsLimit(string start, string repeated, string cause)
    {
        using var pipe = new EndlessPipe(Made.Bytes(Closes + start), Encoding.ASCII.GetBytes(repeated));
        var options = new ReadOptions { MostBytes = 40_000_000 };

        Assert.Contains(cause, Assert.Throws<InputException>(() => MarketFile.Open("pipe", pipe, null, options)).Message);
    }

    [Fact]
    public void AFileThatUnpacksTooFar_IsRefused()
    {
        var blank = Closes + string.Concat(Enumerable.Repeat(new string(' ', 9999) + "~", 2000));
        var small = new ReadOptions { MostBytes = 1_000_000 };

        Assert.Contains("200 times its size", Made.Refusal(Made.Gzip(Made.Bytes(blank))));
        Assert.Contains("200 times its size", Made.Refusal([.. Made.Gzip(Made.Bytes(blank)), .. Made.Gzip(Made.Bytes(" "))]));
        Assert.Contains("200 times its size", Made.Refusal(Made.Zip(("xl/workbook.xml", blank))));
        Assert.Contains(
            "more than 1 MB",
            Assert.Throws<InputException>(() => MarketFile.Open("x", new MemoryStream(Made.Gzip(Made.Bytes(blank))), null, small)).Message);
    }

    [Fact]
    public void ALongFile_KeepsItsRowNumbers_AndItsDatasetComesBackWhole()
    {
        var rows = string.Concat(Enumerable.Range(0, 150_000).Select(row => $"~{1_700_000_000_000 + row},{100 + (row % 7)}"));

        var trades = Made.Read($"time,price~{rows}").Only<Trades>();
        var stored = (Trades)DatasetFormat.Read(DatasetFormat.Write(trades));

        Assert.Equal((150_000, 100 + (149_999 % 7)), (stored.Prices.Length, stored.Prices[^1]));
        Assert.True(trades.Times.SequenceEqual(stored.Times) && trades.Prices.SequenceEqual(stored.Prices));
        Assert.Contains("row 150004, column 2", Made.Refusal(Made.Bytes($"time,price~{rows}~~1700000200000,-1")));
    }

    private sealed class EndlessPipe(byte[] start, byte[] repeated) : MemoryStream
    {
        private long _sent;

        public override bool CanSeek => false;

        public override int Read(Span<byte> buffer)
        {
            foreach (ref var letter in buffer)
            {
                letter = _sent < start.Length ? start[_sent] : repeated[(_sent - start.Length) % repeated.Length];
                _sent++;
            }

            return buffer.Length;
        }
    }
}
