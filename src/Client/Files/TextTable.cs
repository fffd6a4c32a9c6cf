using System.Text;
using CalGrid.Numerics;
using nietras.SeparatedValues;

namespace CalGrid.Client.Files;

/// <summary>A delimited text file with a row of headings, read once from top to bottom.</summary>
internal sealed class TextTable : IDisposable
{
    private readonly SepReader _reader;
    private readonly string[] _keys;

    private TextTable(string name, TextReader text)
    {
        Name = name;
        _reader = Sep.Reader(options => options with { HasHeader = false, Unescape = true, Trim = SepTrim.All, DisableColCountCheck = true })
            .From(text);
        Headings = NextCells() ?? throw new InputException($"{name} is empty.");
        _keys = [.. Headings.Select(KeyOf)];
        FirstRow = NextRow();
    }

    /// <summary>The file's name, for messages.</summary>
    public string Name { get; }

    public IReadOnlyList<string> Headings { get; }

    /// <summary>The first of <see cref="Rows"/>, by which a reader may recognise the file; null if there is none.</summary>
    public TextRow? FirstRow { get; }

    /// <exception cref="InputException">The file cannot be read.</exception>
    public static TextTable Open(string path)
    {
        try
        {
            return Open(path, File.OpenRead(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "it is a folder" : File.Exists(path) ? error.Message : "there is no such file";
            throw new InputException($"Cannot read {path}: {cause}.", error);
        }
    }

    /// <summary>Reads an upload, or any other stream, which the table then owns.</summary>
    public static TextTable Open(string name, Stream content) =>
        new(name, new StreamReader(content, Encoding.UTF8, detectEncodingFromByteOrderMarks: true));

    /// <summary>The column with the first of these headings that the file has, ignoring case, spaces and punctuation.</summary>
    public int? Find(params IEnumerable<string> headings) =>
        headings.Select(heading => (int?)Array.IndexOf(_keys, KeyOf(heading))).FirstOrDefault(column => column >= 0);

    /// <exception cref="InputException">The file has none of these headings.</exception>
    public int Require(params IReadOnlyList<string> headings) => Find(headings)
        ?? throw new InputException($"{Name} has no column headed {string.Join(" or ", headings)}. Its first row is: {string.Join(", ", Headings)}.");

    /// <summary>The rows under the headings, without the blank ones.</summary>
    public IEnumerable<TextRow> Rows()
    {
        for (var next = FirstRow; next is { } row; next = NextRow())
        {
            yield return row;
        }
    }

    public void Dispose() => _reader.Dispose();

    private static string KeyOf(string heading) => string.Concat(heading.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private TextRow? NextRow()
    {
        if (NextCells() is not { } cells)
        {
            return null;
        }

        var row = new TextRow(this, _reader.Current.LineNumberFrom, cells);
        return cells.Skip(Headings.Count).All(string.IsNullOrEmpty)
            ? row
            : throw new InputException($"{Name}, row {row.Line} has {cells.Length} cells under {Headings.Count} headings.");
    }

    private string[]? NextCells()
    {
        while (_reader.MoveNext())
        {
            var cells = _reader.Current[..].ToStringsArray();
            if (!cells.All(string.IsNullOrEmpty))
            {
                return cells;
            }
        }

        return null;
    }
}
