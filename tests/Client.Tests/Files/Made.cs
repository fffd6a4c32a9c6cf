using System.IO.Compression;
using System.Text;
using CalGrid.Client.Files;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Tests.Files;

/// <summary>Makes small files in memory, and reads them. In a text, a tilde ends a line.</summary>
internal static class Made
{
    public static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text.Replace('~', '\n'));

    /// <param name="flags">Reading flags, as name=value with spaces between.</param>
    public static MarketFile Read(byte[] content, string flags = "")
    {
        var given = flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(flag => flag.Split('='))
            .ToDictionary(p => p[0], p => p[1]);
        var options = ReadOptions.None.With(given.GetValueOrDefault);
        return MarketFile.Open("x.csv", new MemoryStream(content), given.GetValueOrDefault("instrument"), options);
    }

    public static MarketFile Read(string text, string flags = "") => Read(Bytes(text), flags);

    public static T Only<T>(this MarketFile file)
        where T : MarketData => Assert.IsType<T>(Assert.Single(file.Instruments()).Data);

    public static string Refusal(byte[] content, string flags = "") =>
        Assert.Throws<InputException>(() => Read(content, flags).Instruments()).Message;

    public static byte[] Gzip(byte[] content)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(content);
        }

        return packed.ToArray();
    }

    public static byte[] Zip(params IEnumerable<(string Name, string Text)> files)
    {
        var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in files)
            {
                var entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTime(2024, 1, 1);
                using var content = entry.Open();
                content.Write(Bytes(text));
            }
        }

        return packed.ToArray();
    }

    /// <summary>A workbook whose cells are strings, numbers and times.</summary>
    public static byte[] Workbook(params (string Name, object[][] Rows)[] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Package = "xmlns='http://schemas.openxmlformats.org/package/2006/relationships'";
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(object cell) => cell switch
        {
            string text => $"<c t='inlineStr'><is><t>{text}</t></is></c>",
            DateTime time => $"<c s='1'><v>{time.ToOADate()}</v></c>",
            _ => $"<c><v>{cell}</v></c>",
        };
        static string Rows(object[][] rows) => string.Concat(rows.Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>"));
        var names = sheets.Select((sheet, at) => $"<sheet name='{sheet.Name}' sheetId='{at + 1}' r:id='s{at}'/>");
        var links = sheets.Select((_, at) => $"<Relationship Id='s{at}' Type='{Links}/worksheet' Target='worksheets/{at}.xml'/>")
            .Append($"<Relationship Id='f' Type='{Links}/styles' Target='styles.xml'/>");
        return Zip(
        [
            ("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Links}'><sheets>{string.Concat(names)}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", $"<Relationships {Package}>{string.Concat(links)}</Relationships>"),
            ("xl/styles.xml", $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/></cellXfs></styleSheet>"),
            .. sheets.Select((sheet, at) =>
                ($"xl/worksheets/{at}.xml", $"<worksheet {Main}><sheetData>{Rows(sheet.Rows)}</sheetData></worksheet>")),
        ]);
    }
}
