using System.Collections.Immutable;
using System.Runtime.InteropServices;
using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files.Histories;

/// <summary>The rows of one instrument in a loaded table, on their way to a series or to trades.</summary>
internal sealed class History
{
    private const string Unordered = "unordered";

    private readonly DataTable _table;
    private readonly ValueColumn _column;
    private readonly DateTime[] _times;
    private readonly double[] _values;
    private readonly string? _order;

    // The rows that have a value, oldest first.
    private int[] _rows;

    public History(DataTable table, TimeColumn? times, NumberColumn values, ValueColumn column, int[] rows)
    {
        (_table, _column, _times, _values) = (table, column, times?.Values ?? [], values.Values);
        _rows = Array.Exists(rows, row => double.IsNaN(_values[row])) ? Array.FindAll(rows, row => !double.IsNaN(_values[row])) : rows;
        Missing = rows.Length - _rows.Length;
        if (times is not null)
        {
            _order = Array.FindIndex(_rows, row => _times[row] == default) is >= 0 and var undated
                ? throw table.Error(_rows[undated], times.Index, "", "is not a date, but the row has a value")
                : Sort();
        }
    }

    public string? Symbol => _column.Symbol;

    public int Count => _rows.Length;

    public int Missing { get; }

    /// <summary>False for dates, and for closes that are all stamped with one hour.</summary>
    public bool HasTimesOfDay => _times.Length > 0 && Count > 0
        && (Count < 3 ? Array.Exists(_rows, row => _times[row].TimeOfDay > TimeSpan.Zero) : Array.Exists(_rows, IsAtAnotherHour));

    /// <param name="isOneOfMany">Whether a message must name the symbol.</param>
    public SymbolData Finish(FileKind kind, List<NumberColumn> inputs, bool isOneOfMany)
    {
        void Warn(string message) => _table.Findings.Warn(isOneOfMany ? $"{Symbol}: {message}" : message);
        if (_order == Unordered)
        {
            Warn("the rows are not in order of time, and were sorted.");
        }

        MarketData data = kind == FileKind.Trades ? ToTrades(Warn) : ToSeries(kind, inputs, Warn);
        Point? At(Index place) => Count == 0 ? null : new Point(_times.Length == 0 ? null : _times[_rows[place]], _values[_rows[place]]);
        return new SymbolData(Symbol, () => data, Count, Missing, At(0), At(^1)) { Order = _order };
    }

    private bool IsAtAnotherHour(int row) => _times[row].TimeOfDay != _times[_rows[0]].TimeOfDay;

    // The order within a timestamp decides which price counts, so a file that runs backward is turned before the stable sort.
    private string Sort()
    {
        var (rises, falls) = (0, 0);
        for (var place = 1; place < _rows.Length; place++)
        {
            var step = _times[_rows[place]].CompareTo(_times[_rows[place - 1]]);
            (rises, falls) = (rises + (step > 0 ? 1 : 0), falls + (step < 0 ? 1 : 0));
        }

        if (falls > rises)
        {
            Array.Reverse(_rows);
        }

        if (rises > 0 && falls > 0)
        {
            _rows = [.. _rows.OrderBy(row => _times[row].Ticks)];
            return Unordered;
        }

        return falls > 0 ? "newest first" : "oldest first";
    }

    private Trades ToTrades(Action<string> warn)
    {
        if (Array.FindIndex(_rows, row => _values[row] <= 0) is >= 0 and var place)
        {
            throw _table.Error(_rows[place], _column.Index, Text.Of(_values[_rows[place]]), "is not a positive price");
        }

        var trades = new Trades(Gather(_times), Gather(_values));
        HistoryChecks.Of(trades).ToList().ForEach(warn);
        return trades;
    }

    private Series ToSeries(FileKind kind, List<NumberColumn> inputs, Action<string> warn)
    {
        if (_times.Length > 0 && DropRepeats() is > 0 and var repeats)
        {
            warn($"skipped {Text.Count(repeats, "repeated row")}.");
        }

        var measure = _table.Options.Measure ?? (_column.Role == Role.Return ? SeriesMeasure.Return : SeriesMeasure.Level);
        var series = new Series(Gather(_times), Gather(_values), measure)
        {
            Inputs =
            [
                .. inputs
                    .Select(input => new SeriesInput(_table.Headings[input.Index], Gather(input.Values)))
                    .Where(input => input.Values.Any(double.IsFinite)),
            ],
        };
        HistoryChecks.Of(series, isRate: kind == FileKind.Curve || _column.Role == Role.Rate).ToList().ForEach(warn);
        return series;
    }

    private int DropRepeats()
    {
        var kept = new List<int>(Count);
        foreach (var row in _rows)
        {
            if (kept.Count == 0 || _times[kept[^1]] != _times[row])
            {
                kept.Add(row);
            }
            else if (_values[kept[^1]] != _values[row])
            {
                throw new InputException(
                    $"{_table.Name}, rows {_table.LineOf(Math.Min(kept[^1], row))} and {_table.LineOf(Math.Max(kept[^1], row))} "
                    + $"give different values for {Text.Of(_times[row])} in {_table.Describe(_column.Index)}. "
                    + "If they are of different instruments, give --symbol-column; if they are trades, --kind trades.");
            }
        }

        var repeats = Count - kept.Count;
        _rows = [.. kept];
        return repeats;
    }

    // A whole column that is in order is shared, and not copied.
    private ImmutableArray<T> Gather<T>(T[] column) => ImmutableCollectionsMarshal.AsImmutableArray(
        column.Length == 0 || (Count == column.Length && _order is null or "oldest first")
            ? column
            : Array.ConvertAll(_rows, row => column[row]));
}
