using CalGrid.Client.Files.Parsing;

namespace CalGrid.Client.Files.Sources;

/// <summary>Tells what stands between the cells of a text.</summary>
internal static class Separators
{
    // In the order that settles a tie.
    private static readonly (char Mark, string Name)[] Usual =
        [('\t', "tab"), (';', "semicolon"), ('|', "bar"), (',', "comma"), (' ', "space")];

    public static string NameOf(char separator) => Usual.FirstOrDefault(usual => usual.Mark == separator).Name ?? $"{separator}";

    /// <summary>Reads a separator or its name; null for anything else.</summary>
    public static char? Find(string text) => text switch
    {
        "\\t" => '\t',
        [('\t' or (>= ' ' and <= '~')) and not ('"' or '#') and var mark] when !char.IsAsciiLetterOrDigit(mark) => mark,
        _ => Usual.Where(usual => usual.Name.Equals(text, StringComparison.OrdinalIgnoreCase))
            .Select(usual => (char?)usual.Mark)
            .FirstOrDefault(),
    };

    /// <summary>The one that a first line declares to Excel, else the one that leaves most of the text as numbers and dates.</summary>
    public static char Detect(string head, char? decimalMark)
    {
        if (head.TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var declared, ..] && Find($"{declared}") is { } known)
        {
            return known;
        }

        var lines = Split(head, '\t');
        if (IsOneColumn(lines) || (decimalMark == ',' && lines.TrueForAll(line => line.Kinds is [not CellKind.Text])))
        {
            return '\t';
        }

        return Usual.Select(usual => usual.Mark).Where(head.Contains).DefaultIfEmpty(',').MaxBy(mark => Score(head, mark));
    }

    private static List<SampleRow> Split(string head, char separator)
    {
        using var rows = new DelimitedRows("", new StringReader(head), separator, isTrial: true);
        return rows.Take(SampledRows.SampleSize);
    }

    // A heading over whole lines that are numbers: any comma in them is a decimal mark, or groups thousands.
    private static bool IsOneColumn(List<SampleRow> lines)
    {
        var first = lines.FindIndex(line => line.HasData);
        return first > 0
            && lines.All(line => line.Cells.Count == 1)
            && lines[first].Kinds[0] == CellKind.Number
            && (!lines[first - 1][0].Any(letter => letter is ',' or ' ') || Vocabulary.RoleOf(lines[first - 1][0]) is not null)
            && lines.Skip(first).Count(line => line.Kinds[0] == CellKind.Text) <= (lines.Count - first) / 2;
    }

    // Spaces also pad cells and stand in titles, so they must do twice as well as any other separator.
    private static (int Data, int Headings) Score(string head, char separator)
    {
        var split = Split(head, separator).FindAll(row => row.Cells.Count > 1);
        var data = split.Sum(row => row.Cells.Where((_, column) => SampleRow.IsData(row.Kinds[column])).Sum(cell => cell.Length));
        return (
            separator == ' ' ? data : 2 * data,
            split.Where(row => !row.HasData).Sum(row => row.Cells.Count(cell => Vocabulary.RoleOf(cell) is not null)));
    }
}
