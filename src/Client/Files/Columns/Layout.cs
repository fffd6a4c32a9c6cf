using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;

namespace CalGrid.Client.Files.Columns;

/// <summary>Where the table lies in a file's first rows: titles, a row of headings, more rows such as units, and then data.</summary>
internal sealed class Layout
{
    public Layout(IReadOnlyList<SampleRow> sample)
    {
        var typical = Typical(sample);
        var start = typical is null ? sample.Count : sample.TakeWhile(row => !IsLike(row, typical)).Count();
        var heading = KnownHeadingRow(sample, typical) ?? OtherHeadingRow(sample, start, typical);
        HeadingRow = heading is { } index ? sample[index] : null;
        Above = [.. sample.Take(heading ?? start)];
        Below = heading is null ? [] : [.. sample.Skip(heading.Value + 1).TakeWhile(IsSubheading)];
        FirstDataRow = Above.Count + (heading is null ? 0 : 1) + Below.Count;
        Data = [.. sample.Skip(FirstDataRow).Where(row => row.HasData)];
        DataRowsAbove = typical is null ? 0 : Above.Count(row => IsLike(row, typical) && row.Width >= typical.Width);
        Headings = HeadingRow is null ? [.. Enumerable.Repeat("", Data.Max(row => (int?)row.Width) ?? 0)] : JoinHeadings(HeadingRow);
    }

    /// <summary>Null if the file has none.</summary>
    public SampleRow? HeadingRow { get; }

    /// <summary>One for each column; empty where a column has none.</summary>
    public IReadOnlyList<string> Headings { get; }

    public IReadOnlyList<SampleRow> Above { get; }

    /// <summary>The rows between the headings and the data.</summary>
    public IReadOnlyList<SampleRow> Below { get; }

    /// <summary>An index into the sample.</summary>
    public int FirstDataRow { get; }

    /// <summary>The first rows of data.</summary>
    public IReadOnlyList<SampleRow> Data { get; }

    /// <summary>How many of the rows above the headings look like those below.</summary>
    public int DataRowsAbove { get; }

    /// <summary>The rows next to the headings that may say more about each column, the nearest first.</summary>
    public IEnumerable<SampleRow> Neighbours => Below.Concat(Above.TakeLast(1).Where(row => row.Line + 1 == HeadingRow?.Line));

    // The shape that most rows have is that of the data.
    private static SampleRow? Typical(IReadOnlyList<SampleRow> sample) => sample
        .Where(row => row.HasData)
        .GroupBy(row => (row.Cells.Count, KeyOf(row), row.Kinds[KeyOf(row)]))
        .MaxBy(rows => (rows.Count(), rows.Last().Line))?
        .MaxBy(row => row.Width);

    private static int KeyOf(SampleRow row) => row.Kinds.TakeWhile(kind => !SampleRow.IsData(kind)).Count();

    private static bool IsLike(SampleRow row, SampleRow typical) =>
        row.KindAt(KeyOf(typical)) == typical.Kinds[KeyOf(typical)] && 2 * row.Cells.Count > typical.Width;

    private static int? KnownHeadingRow(IReadOnlyList<SampleRow> sample, SampleRow? typical)
    {
        var end = typical is null ? sample.Count : sample.Count - sample.Reverse().TakeWhile(row => !row.HasData).Count();
        var leastWidth = typical is null ? 1 : Math.Max(Math.Min(2, typical.Width), typical.Width / 2);
        var best = sample.Take(end)
            .Where(row => row.Width >= leastWidth)
            .Select(row => (Row: row, Score: Score(row)))
            .Where(candidate => candidate.Score > 0)
            .OrderBy(candidate => candidate.Score)
            .LastOrDefault().Row;

        // Files that were joined repeat their headings.
        return best is null ? null : sample.TakeWhile(row => !row.Cells.SequenceEqual(best.Cells)).Count();
    }

    private static int Score(SampleRow row)
    {
        if (row.Kinds.Any(kind => kind is CellKind.Date or CellKind.Clock))
        {
            return 0;
        }

        // Rows of details above a table begin with such words too.
        var roles = row.Cells.Where((_, column) => row.Kinds[column] == CellKind.Text).Select(Vocabulary.RoleOf).ToHashSet();
        roles.ExceptWith([null, Role.Symbol, Role.Type, Role.Count, Role.Calls, Role.Puts]);
        return row.HasData && !roles.Overlaps([Role.Date, Role.Time, Role.Strike]) ? 0 : roles.Count;
    }

    private static int? OtherHeadingRow(IReadOnlyList<SampleRow> sample, int start, SampleRow? typical) => Enumerable.Range(0, start)
        .Where(index => sample[index].Width >= typical?.Width || (sample[index].Width > 1 && sample[index].Width + 1 == typical?.Width))
        .Where(index => !sample[index].Kinds.Contains(CellKind.Date) && sample[index][0] is not ['#', ' ', ..])
        .OrderBy(index => sample[index].Cells.Where(cell => cell.Length > 0).Distinct().Count())
        .Select(index => (int?)index)
        .LastOrDefault();

    // A row that is merely unreadable must not pass for one of units.
    private static bool IsSubheading(SampleRow row) => Vocabulary.RoleOf(row[0]) == Role.Symbol && !row.Kinds.Contains(CellKind.Date)
        ? row.Width > 2 || !row.HasData
        : (row.Cells.Count > 1 || row.Kinds[0] == CellKind.Text)
            && !row.HasData && !row.Cells.Any(cell => cell.AsSpan().ContainsAnyInRange('0', '9'));

    private string[] JoinHeadings(SampleRow row)
    {
        static bool IsDated(SampleRow data) => data.Kinds[0] == CellKind.Date;
        var namesDates = row.Cells.Any(cell => Vocabulary.RoleOf(cell) is Role.Date or Role.Time);

        // R leaves out the heading of the rows' names.
        var hasRowNames = Data.Count > 1 && Data.All(data => data.Cells.Count == row.Cells.Count + 1 && data.Width == data.Cells.Count)
            && (Data.Index().All(data => data.Item[0] == $"{data.Index + 1}") || (!namesDates && Data.All(IsDated)));
        var headings = row.Cells.Take(row.Width).Select((cell, column) =>
            Below.Select(below => below[column]).FirstOrDefault(text => Vocabulary.RoleOf(text) is Role.Date or Role.Time && column == 0)
            ?? (cell.Length > 0
                ? cell
                : Neighbours.Select(other => other[column]).FirstOrDefault(text => Vocabulary.RoleOf(text) is not null))
            ?? "");
        return hasRowNames ? ["", .. headings] : [.. headings];
    }
}
