using System.Globalization;
using CalGrid.Client.Files.Parsing;
using CalGrid.Numerics;
using CalGrid.Numerics.Serialization;
using ExcelDataReader;

namespace CalGrid.Client.Files.Sources;

/// <summary>The rows of one sheet of an xlsx workbook, with numbers and dates spelt so that they have only one reading.</summary>
internal sealed class WorkbookRows : RowSource
{
    private const int MostSheetRows = 1 << 20;

    private readonly string _file;
    private readonly IExcelDataReader _reader;
    private int _line;

    private WorkbookRows(string file, Stream content)
    {
        _file = file;

        // The library's settings look up a code page as they are made, so the code pages must be loaded first.
        var fallback = Encodings.Western;
        _reader = Guard(() => ExcelReaderFactory.CreateOpenXmlReader(content, new() { FallbackEncoding = fallback }));
    }

    public override int Line => _line;

    public override int Count => _reader.FieldCount;

    public override ReadOnlySpan<char> this[int column] => column < Count ? Letters.Trim(TextOf(column)) : [];

    /// <param name="sheet">A name, or a number from 1. By default, the first visible sheet with a table of numbers.</param>
    public static WorkbookRows Open(Stream content, string? sheet, Findings findings)
    {
        var rows = new WorkbookRows(findings.File, content);
        var sheets = rows.Survey();
        var chosen = sheet is null ? Choose(sheets, findings) : Find(sheets, sheet, findings.File);
        findings.Detect("format", "xlsx");
        findings.Detect("sheet", sheets[chosen].Name);
        rows.GoTo(chosen);
        return rows;
    }

    public override bool MoveNext() => ++_line <= MostSheetRows + 1 && Count <= Limits.MostColumns
        ? Guard(_reader.Read)
        : throw new InputException($"{_file} has more rows or columns than a sheet can hold, so it is damaged.");

    public override void Dispose() => _reader.Dispose();

    private static int Choose(List<Sheet> sheets, Findings findings)
    {
        var most = sheets.Max(sheet => sheet.RowsOfNumbers);
        var tables = sheets.FindAll(sheet => 2 * sheet.RowsOfNumbers >= most);
        if (tables.Count > 1 && most > 0)
        {
            var names = string.Join(", ", tables.Select(sheet => sheet.Name));
            findings.Warn($"the sheets {names} all hold data, and the first is read. Choose another with --sheet.");
        }

        return sheets.IndexOf(tables[0]);
    }

    private static int Find(List<Sheet> sheets, string name, string file) =>
        sheets.FindIndex(sheet => sheet.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is >= 0 and var named ? named
        : int.TryParse(name, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= sheets.Count ? number - 1
        : throw Spelling.Unknown($"sheet of {file}", name, sheets.Select(sheet => sheet.Name));

    // A fourth decimal keeps 1.234 from looking like a thousand.
    private static string Spell(double number) => Text.Of(number) is [.., '.', _, _, _] and var text ? $"{text}0" : Text.Of(number);

    private List<Sheet> Survey()
    {
        var sheets = new List<Sheet>();
        for (var more = _reader.ResultsCount > 0; more; more = Guard(_reader.NextResult))
        {
            _line = 0;
            var isHidden = _reader.VisibleState is "hidden" or "veryhidden";
            var rows = isHidden ? 0 : Take(SampledRows.SampleSize).Count(row => row.Kinds.Contains(CellKind.Number));
            sheets.Add(new Sheet(_reader.Name ?? "", rows));
        }

        return sheets.Count > 0 ? sheets : throw new InputException($"{_file} has no sheets.");
    }

    private void GoTo(int sheet)
    {
        _line = 0;
        _reader.Reset();
        for (var passed = 0; passed < sheet; passed++)
        {
            Guard(_reader.NextResult);
        }
    }

    private string TextOf(int column) => _reader.GetValue(column) switch
    {
        null => _reader.GetCellError(column) switch
        {
            null => "",
            CellError.NA => "#N/A",
            var error => $"#{error}!",
        },
        double number => Spell(number),

        // A time of day alone is stored as a time on the calendar's day zero.
        DateTime { Year: 1899, Month: 12, Day: >= 30 } clock => clock.ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        DateTime time => Text.Of(DateTime.SpecifyKind(time, DateTimeKind.Unspecified)),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };

    // The library has no exception of its own for a damaged workbook: it throws whatever its parsing ran into.
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException($"Cannot read {_file}: the workbook is damaged. {error.Message}", error);
        }
    }

    private sealed record Sheet(string Name, int RowsOfNumbers);
}
