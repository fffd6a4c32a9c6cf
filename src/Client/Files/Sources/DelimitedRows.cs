using CalGrid.Client.Files.Parsing;
using CalGrid.Numerics;
using nietras.SeparatedValues;

namespace CalGrid.Client.Files.Sources;

/// <summary>The rows of delimited text. Where the separator is a space, a run of them counts as one.</summary>
/// <param name="isTrial">Whether the text is a file's beginning, tried with a separator that may be wrong.</param>
internal sealed class DelimitedRows(string file, TextReader text, char separator, bool isTrial = false) : RowSource
{
    private readonly SepReader _reader = Sep.New(separator)
        .Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
        .From(text);

    private readonly List<int>? _filled = separator == ' ' ? [] : null;
    private int _count;
    private int _line;
    private int _nextLine = 1;

    public override int Line => _line;

    public override int Count => _count;

    public override char? Separator => separator;

    public override ReadOnlySpan<char> this[int column] =>
        column < _count ? Unquote(Letters.Trim(_reader.Current[_filled?[column] ?? column].Span)) : [];

    public override bool MoveNext()
    {
        if (!Advance())
        {
            return false;
        }

        var row = _reader.Current;

        // The parser's own number for the start of a row is one too high for the first.
        (_line, _nextLine) = (_nextLine, row.LineNumberToExcl);
        _filled?.Clear();
        for (var column = 0; _filled is not null && column < row.ColCount; column++)
        {
            if (!row[column].Span.IsEmpty)
            {
                _filled.Add(column);
            }
        }

        _count = _filled?.Count ?? row.ColCount;
        if (!isTrial)
        {
            Check(row);
        }

        return true;
    }

    public override void Dispose() => _reader.Dispose();

    // Excel is made to keep a cell as text by writing it ="007".
    private static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell) => cell switch
    {
        ['"', .. var inner, '"'] when inner.Contains('"') => Letters.Trim(inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal)),
        ['"', .. var inner, '"'] => Letters.Trim(inner),
        ['=', '"', .. var inner, '"'] => inner,
        _ => cell,
    };

    private bool Advance()
    {
        try
        {
            return _reader.MoveNext();
        }
        catch (NotSupportedException error)
        {
            // No line is this long, so the row that overran the parser's buffer is many lines inside a quote.
            throw new InputException($"{file}, row {_nextLine}: a quotation mark is never closed.", error);
        }
    }

    private void Check(SepReader.Row row)
    {
        if (_count > Limits.MostColumns)
        {
            throw new InputException($"{file}, row {Line} has more than {Limits.MostColumns} columns, which is the limit.");
        }

        if (_nextLine > 2 * Limits.MostRows)
        {
            throw new InputException($"{file} has more than {Limits.MostRows} rows, which is the limit. Split it.");
        }

        // A stray quotation mark would swallow the rows that follow it.
        for (var column = 0; row.Span.Contains('"') && column < row.ColCount; column++)
        {
            if (row[column].Span.ContainsAny('\r', '\n') && !IsTextOfSeveralLines(row[column].Span.Trim(), row.ColCount))
            {
                throw new InputException($"{file}, row {Line}, column {column + 1}: a quotation mark is not closed where its cell ends.");
            }
        }
    }

    private bool IsTextOfSeveralLines(ReadOnlySpan<char> cell, int columns) => cell is ['"', .., '"']
        && (columns == 1 || cell.Count(separator) < columns - 1 || !cell[cell.IndexOfAny('\r', '\n')..].ContainsAnyInRange('0', '9'));
}
