using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;

namespace CalGrid.Client.Files.Columns;

/// <summary>The decimal mark of a file, for a column whose own cells, all like 1,234, do not show it.</summary>
internal sealed class DecimalConvention(DataTable table, char? separator)
{
    private readonly HashSet<char> _proven = [];
    private bool _hasSampled;

    /// <summary>The mark that the file's other cells show, if they agree.</summary>
    public char? Shown
    {
        get
        {
            if (!_hasSampled)
            {
                _hasSampled = true;
                _proven.UnionWith(table.Layout.Data.SelectMany(MarksOf));
            }

            return table.Options.DecimalMark ?? (_proven.Count == 1 ? _proven.First() : null);
        }
    }

    public static string NameOf(char mark) => mark == ',' ? "comma" : "point";

    public void Record(char mark) => _proven.Add(mark);

    /// <summary>The mark of the doubtful cells, if files with this separator usually have it as their decimal mark.</summary>
    public char? Usual(char? mark) => mark == ',' && separator != ';' ? null : mark;

    /// <summary>Settles the mark where no cell shows it.</summary>
    /// <param name="mark">The one in the doubtful cells; null if they have both.</param>
    /// <param name="error">Makes the error about the first doubtful cell.</param>
    public char Guess(char? mark, int column, Func<string, InputException> error)
    {
        var guess = Usual(mark) ?? throw error(
            "may have a decimal mark or a thousands mark, and no other cell shows which. Give --decimal point or --decimal comma");
        if (separator == ';')
        {
            table.Findings.Warn(
                $"the {NameOf(guess)} in {table.Describe(column)} is read as the decimal mark, though it could group thousands. "
                + "Settle it with --decimal.");
        }

        Record(guess);
        return guess;
    }

    private static IEnumerable<char> MarksOf(SampleRow row) =>
        from cell in row.Cells
        let mark = NumberText.TryParse(cell, out var number) && !number.MayBeThousands ? number.Mark : default
        where mark != default
        select mark;
}
