using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;

namespace CalGrid.Client.Files.Columns;

/// <summary>The table in a file. A reader looks at its headings and first rows, asks for columns, and loads them in one pass.</summary>
internal sealed class DataTable : IDisposable
{
    private readonly FileSource _source;
    private readonly SampledRows _rows;
    private readonly (Role Role, int Rank)?[] _meanings;
    private readonly List<Column> _columns = [];

    // The rows whose line does not follow that of the row before.
    private readonly List<(int Row, int Line)> _lineBreaks = [];

    /// <param name="content">Is left to the caller to dispose.</param>
    public DataTable(string name, Stream content, ReadOptions options)
    {
        (Options, Findings) = (options, new Findings(name));
        _source = new FileSource(options, Findings);
        _rows = new SampledRows(_source.Open(content));
        Layout = _rows.Sample.Count > 0 ? new Layout(_rows.Sample) : throw new InputException($"{name} is empty.");
        _meanings = [.. Headings.Select(Vocabulary.MeaningOf)];
        (Dates, Decimals) = (new DateConvention(this), new DecimalConvention(this, _rows.Separator));
        Findings.Detect("headings", Layout.HeadingRow is { } row ? $"row {row.Line}" : "none");
        if (Headings.Count == 0)
        {
            throw new InputException($"{name} holds no table of numbers in its first {SampledRows.SampleSize} rows.");
        }
    }

    public string Name => Findings.File;

    public ReadOptions Options { get; }

    public Findings Findings { get; }

    public Layout Layout { get; }

    public DateConvention Dates { get; }

    public DecimalConvention Decimals { get; }

    public IReadOnlyList<string> Headings => Layout.Headings;

    public IEnumerable<int> AllColumns => Enumerable.Range(0, Headings.Count);

    public bool IsEncodingGuessed => _source.IsEncodingGuessed;

    /// <summary>Null in a workbook.</summary>
    public char? Separator => _rows.Separator;

    /// <summary>The first rows that are not blank, titles and headings included.</summary>
    public IReadOnlyList<SampleRow> FirstRows => _rows.Sample;

    /// <summary>The rows of data that have been loaded.</summary>
    public int RowCount { get; private set; }

    /// <summary>The columns, for a message.</summary>
    public string Listing => Layout.HeadingRow is null
        ? $"It has no headings, and begins: {Letters.Brief(string.Join(", ", Layout.Data[0].Cells), 200)}."
        : $"Its headings are: {Letters.Brief(string.Join(", ", Headings), 400)}.";

    public Role? RoleOf(int column) => _meanings[column]?.Role;

    /// <summary>The columns with these roles, the preferred first.</summary>
    public IEnumerable<int> All(params IEnumerable<Role> roles) =>
        roles.SelectMany(role => AllColumns.Where(column => RoleOf(column) == role).OrderBy(column => _meanings[column]!.Value.Rank));

    public int? Find(params IEnumerable<Role> roles) => All(roles).FirstOrNull();

    /// <summary>The first column with one of some headings, whatever its case and punctuation.</summary>
    public int? Headed(params IEnumerable<string> headings) => headings
        .SelectMany(heading => AllColumns.Where(column => Letters.Key(Headings[column]) == Letters.Key(heading)))
        .FirstOrNull();

    /// <summary>The column that a user names by its heading, or by its number from 1.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public int Named(string name)
    {
        var key = Letters.Key(name);
        return AllColumns.FirstOrNull(column => Headings[column] == name)
            ?? AllColumns.FirstOrNull(column => $"{column + 1}" == name)
            ?? AllColumns.FirstOrNull(column => key.Length > 0 && Letters.Key(Headings[column]) == key)
            ?? throw Spelling.Unknown(
                $"column of {Name}", name, AllColumns.Select(column => Headings[column] is "" ? $"{column + 1}" : Headings[column]));
    }

    /// <summary>What most of a column's first values look like.</summary>
    public CellKind KindOf(int column) => Layout.Data
        .Select(row => row.KindAt(column))
        .Where(kind => kind != CellKind.Missing)
        .CountBy(kind => kind)
        .DefaultIfEmpty(KeyValuePair.Create(CellKind.Missing, 0))
        .MaxBy(kind => kind.Value).Key;

    /// <summary>A column's first cells, without the missing ones.</summary>
    public IEnumerable<string> SampleOf(int column) =>
        Layout.Data.Where(row => row.KindAt(column) != CellKind.Missing).Select(row => row[column]);

    /// <summary>"column 2 (Close)".</summary>
    public string Describe(int column) =>
        Headings[column] is "" ? $"column {column + 1}" : $"column {column + 1} ({Letters.Brief(Headings[column])})";

    /// <summary>Has a column gathered by <see cref="Load"/>. The first one asked for tells rows of data from others.</summary>
    public T Ask<T>(T column)
        where T : Column
    {
        _columns.Add(column);
        return column;
    }

    /// <summary>Asks for a column if there is one, and reports it under a topic.</summary>
    public T? Ask<T>(string topic, int? index, Func<int, T> create)
        where T : Column
    {
        if (index is not { } column)
        {
            return null;
        }

        Findings.Detect(topic, Describe(column));
        return Ask(create(column));
    }

    /// <param name="everyRowCounts">For a book, which must not lose a faulty row that looks like a unit or a footer.</param>
    /// <exception cref="InputException">A row cannot be read, or there is none.</exception>
    public void Load(bool everyRowCounts = false)
    {
        Column[] columns = [.. _columns];
        var filter = new RowFilter(this, columns, everyRowCounts);
        var (mostRows, nextLine) = (Math.Min(Limits.MostRows, Limits.MostCells / columns.Length), 0);
        _rows.StartAt(Layout.FirstDataRow - (everyRowCounts ? Layout.Below.Count : 0));
        while (_rows.MoveNext())
        {
            if (!filter.Admits(_rows))
            {
                continue;
            }

            if (_rows.Line != nextLine++)
            {
                _lineBreaks.Add((RowCount, _rows.Line));
                nextLine = _rows.Line + 1;
            }

            foreach (var column in columns)
            {
                column.Add(_rows);
            }

            if (++RowCount > mostRows)
            {
                throw new InputException($"{Name} has more than {mostRows} rows, which is the limit. Split it.");
            }
        }

        filter.Finish();
    }

    /// <summary>In place of <see cref="Load"/>: every row that is not blank, as text.</summary>
    /// <exception cref="InputException">There are too many.</exception>
    public List<SampleRow> ReadCells(int mostRows) => _rows.Take(mostRows + 1) is var rows && rows.Count <= mostRows
        ? rows
        : throw new InputException($"{Name} has more than {mostRows} rows, which is the limit. Split it.");

    /// <summary>The number in the file of a row of data.</summary>
    public int LineOf(int row)
    {
        var (start, line) = _lineBreaks[~_lineBreaks.BinarySearch((row, int.MaxValue)) - 1];
        return line + row - start;
    }

    /// <param name="fault">What is wrong with the cell, to follow its text: "is not positive".</param>
    public InputException Error(RowSource row, int column, string fault) => ErrorOnLine(row.Line, column, row[column], fault);

    public InputException Error(int row, int column, ReadOnlySpan<char> text, string fault) =>
        ErrorOnLine(LineOf(row), column, text, fault);

    public InputException ErrorOnLine(int line, int column, ReadOnlySpan<char> text, string fault) => new(
        $"{Name}, row {line}, {Describe(column)}: '{Letters.Brief(text)}' {fault}."
        + (text.Contains('\uFFFD') ? " It holds bytes of another encoding; name the file's with --encoding." : ""));

    public void Dispose() => _rows.Dispose();
}
