using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;

namespace CalGrid.Client.Files.Histories;

/// <summary>The column that dates a history's rows, and the one beside it that gives the time of day.</summary>
internal sealed record TimeChoice(int Date, int? Clock)
{
    private const long LeastDateNumber = 1600;
    private const long LeastTimestamp = 1_000_000_000;

    /// <summary>Goes by the user's word, then by the headings, then by the cells; null for an undated table.</summary>
    public static TimeChoice? Of(DataTable table)
    {
        if (table.Options.TimeColumn is "none")
        {
            return null;
        }

        var headed = table.All(Role.Date, Role.QuoteDate, Role.Time).Where(_ => table.Headings.Count > 1).ToList();
        var date = table.Options.TimeColumn is { } name
            ? table.Named(name)
            : table.All(Role.Time).FirstOrNull(column => HasTimestamps(table, column))
                ?? headed.FirstOrNull(column => HasDates(table, column))
                ?? table.AllColumns.FirstOrNull(column => table.KindOf(column) == CellKind.Date)
                ?? headed.FirstOrNull(column => !CountsRows(table, column))
                ?? UnheadedNumbers(table);
        if (date is not { } chosen)
        {
            return null;
        }

        var clock = HasTimestamps(table, chosen)
            ? null
            : table.All(Role.Time).FirstOrNull(column => column != chosen && table.KindOf(column) is CellKind.Clock or CellKind.Number)
                ?? table.AllColumns.Skip(chosen + 1).Take(1).FirstOrNull(column => table.KindOf(column) == CellKind.Clock);
        return new TimeChoice(chosen, clock);
    }

    public bool Uses(int column) => column == Date || column == Clock;

    /// <summary>Whether the first rows have several times of day.</summary>
    public bool SeemsIntraday(DataTable table) => Clock is not null || table.SampleOf(Date)
        .Select(cell => DateText.Parse(cell)?.Time.TimeOfDay.TotalDays ?? ShareOfDay(cell))
        .Distinct()
        .Count() > 1;

    // Enough to tell whole days from other times, in any unit since 1970.
    private static double ShareOfDay(string cell) =>
        NumericDates.TryParse(cell, out var whole, out var fraction) && whole >= LeastTimestamp ? whole % TimeSpan.SecondsPerDay : fraction;

    private static bool HasDates(DataTable table, int column) =>
        table.KindOf(column) == CellKind.Date || NumbersOf(table, column).Any(number => number >= LeastDateNumber);

    private static bool HasTimestamps(DataTable table, int column) => table.KindOf(column) == CellKind.Date
        ? table.SampleOf(column).Any(cell => DateText.Parse(cell)?.Time.TimeOfDay > TimeSpan.Zero)
        : NumbersOf(table, column).Any(number => number >= LeastTimestamp);

    private static bool CountsRows(DataTable table, int column) => NumbersOf(table, column).ToList() is [0 or 1, _, ..] numbers
        && numbers.Index().All(number => number.Item == numbers[0] + number.Index);

    private static IEnumerable<long> NumbersOf(DataTable table, int column) =>
        table.SampleOf(column).Select(cell => NumericDates.TryParse(cell, out var whole, out _) ? whole : (long?)null).OfType<long>();

    // Ids can pass for dates too, but never for ones with as many digits as a timestamp.
    private static int? UnheadedNumbers(DataTable table) => (
        from column in table.AllColumns
        where table.Headings.Count > 1 && table.RoleOf(column) is null && table.KindOf(column) == CellKind.Number
        let numbers = NumbersOf(table, column).ToList()
        where numbers.Count > 0 && (column == 0 || numbers[0] >= LeastTimestamp) && RunsOneWay(numbers)
        where NumericDates.Settle(numbers, table.Options.DateFormat, DateText.NextYear) is { Name: not "years" }
        orderby Math.Floor(Math.Log10(Math.Abs((double)numbers[0]))) descending
        select (int?)column).FirstOrDefault();

    private static bool RunsOneWay(List<long> numbers) =>
        numbers.SequenceEqual(numbers.Order()) || numbers.SequenceEqual(numbers.OrderDescending());
}
