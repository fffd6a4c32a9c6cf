using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;

namespace CalGrid.Client.Files.Columns;

/// <summary>Whether a file's dates have the day or the month first. One date in any column settles it for all.</summary>
internal sealed class DateConvention(DataTable table)
{
    // The longest step between days over the median step. A long weekend gives 4; the wrong reading of monthly dates, over 300.
    private const double MostRegular = 7;
    private const double LeastIrregular = 100;

    private const int LongWeekendDays = 4;

    private int _provingLine;

    /// <summary>Null while the dates leave it open.</summary>
    public DateOrder? Order { get; private set; } = table.Options.DateFormat?.Order;

    public static string NameOf(DateOrder order) => order switch
    {
        DateOrder.DayFirst => "day first",
        DateOrder.MonthFirst => "month first",
        _ => "year first",
    };

    /// <summary>Whether times run one way but for a few steps, such as those from one symbol to the next.</summary>
    public static bool IsOrderly(IEnumerable<DateTime> times)
    {
        var steps = Steps(times).ToList();
        return 5 * Math.Min(steps.Count(step => step > 0), steps.Count(step => step < 0)) <= steps.Count
            && (steps.Count < 3 || steps.Select(Math.Abs).Order().ElementAt(steps.Count / 2) < 200);
    }

    /// <exception cref="Numerics.InputException">The order is known to be another.</exception>
    public void Prove(DateOrder order, RowSource row, int column)
    {
        if (Order is { } known && known != order)
        {
            var source = _provingLine > 0 ? $"row {_provingLine} has" : "--date-format gives";
            throw table.Error(row, column, $"has the {NameOf(order)}, but {source} the {NameOf(known)}");
        }

        if (Order is null)
        {
            Settle(order, row.Line);
        }
    }

    public void Settle(DateOrder order, int provingLine) => (Order, _provingLine) = (order, provingLine);

    /// <summary>Settles the order of a history if just one reading gives even steps, or trades on adjacent days.</summary>
    public void Infer(IEnumerable<DateTime> dayFirst, IEnumerable<DateTime> monthFirst)
    {
        Order = (Irregularity(dayFirst), Irregularity(monthFirst)) switch
        {
            ( <= MostRegular, >= LeastIrregular) => DateOrder.DayFirst,
            ( >= LeastIrregular, <= MostRegular) => DateOrder.MonthFirst,
            _ => null,
        };
        if (Order is { } order)
        {
            table.Findings.Note($"dates are read with the {NameOf(order)}, since only then are they evenly spaced. See --date-format.");
        }
        else if (dayFirst.Select(time => time.TimeOfDay).Distinct().Skip(1).Any() && AreAdjacent(dayFirst) != AreAdjacent(monthFirst))
        {
            Order = AreAdjacent(dayFirst) ? DateOrder.DayFirst : DateOrder.MonthFirst;
            table.Findings.Warn(
                $"dates are read with the {NameOf(Order.Value)}, since the days then follow each other. Settle it with --date-format.");
        }
    }

    private static bool AreAdjacent(IEnumerable<DateTime> times) =>
        Steps(times).Select(Math.Abs).ToList() is { Count: >= 2 } steps && steps.Max() <= LongWeekendDays;

    private static IEnumerable<int> Steps(IEnumerable<DateTime> times) =>
        times.Zip(times.Skip(1), (from, to) => (to.Date - from.Date).Days).Where(step => step != 0);

    private static double Irregularity(IEnumerable<DateTime> times)
    {
        var steps = Steps([.. times.Select(time => time.Date).Distinct().Order()]).Order().ToList();
        return steps.Count < 3 ? double.NaN : (double)steps[^1] / steps[steps.Count / 2];
    }
}
