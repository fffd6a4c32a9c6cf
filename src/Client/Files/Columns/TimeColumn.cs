using System.Globalization;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files.Columns;

/// <summary>What a column of dates stands for, which decides what may be assumed of it.</summary>
internal enum DateUse
{
    /// <summary>Past observations that follow each other.</summary>
    History,
    QuoteDate,
    Expiry,
}

/// <summary>A column of dates or times in one form throughout.</summary>
/// <param name="clock">A column that gives the time of day.</param>
internal sealed class TimeColumn(DataTable table, int index, DateUse use, int? clock = null) : Column(index)
{
    private const long Missing = long.MinValue;
    private const int YearsAheadOfExpiries = 50;

    // Ticks, or the whole parts of bare numbers, with the fractions of those up to the last that has one.
    private readonly ChunkList<long> _cells = new();
    private readonly ChunkList<double> _fractions = new();
    private readonly ChunkList<long> _clocks = new();
    private readonly TimeOffsets _offsets = new();

    // The rows read day first before the order was known.
    private readonly ChunkList<int> _doubtful = new();
    private readonly bool _isYearFirst = table.Options.DateFormat?.Order == DateOrder.YearFirst;
    private readonly int _yearsAhead = use == DateUse.Expiry ? YearsAheadOfExpiries : 0;
    private (int Line, string Text, bool IsNumber)? _first;
    private (int Line, string Text) _firstDoubt;
    private bool _hasOrder;
    private bool _isAllShort;

    /// <summary>The times, with the default for a missing one, once the table is loaded.</summary>
    public DateTime[] Values => field ??= Settle();

    /// <summary>How they were written, once <see cref="Values"/> are known.</summary>
    public string Form { get; private set; } = "";

    public override void Add(RowSource row)
    {
        var text = row[Index];
        if (_first is not { IsNumber: true } && DateText.Parse(text, _isYearFirst, _yearsAhead) is { } date)
        {
            Add(row, date);
        }
        else if (_first is not { IsNumber: false } && NumericDates.TryParse(text, out var whole, out var fraction))
        {
            _first ??= (row.Line, text.ToString(), true);
            AddNumber(whole, fraction);
        }
        else
        {
            _cells.Add(NumberText.IsMissing(text) ? Missing : throw table.Error(row, Index, Fault()));
        }

        if (clock is { } column)
        {
            AddClock(row, column);
        }
    }

    public void AddMissing() => _cells.Add(Missing);

    private string Fault() => _first is var (line, text, _)
        ? $"is not a date like the '{text}' of row {line}"
        : "is not a date such as 2024-11-29 or 2024-11-29T16:00:00";

    private void Add(RowSource row, WrittenDate date)
    {
        _first ??= (row.Line, row[Index].ToString(), false);
        _hasOrder |= date.IsAmbiguous || date.Proves is not null;
        _isAllShort |= date.IsAllShort;
        if (date.Proves is { } order)
        {
            table.Dates.Prove(order, row, Index);
        }
        else if (date.IsAmbiguous && table.Dates.Order is null or DateOrder.YearFirst)
        {
            _firstDoubt = _doubtful.Count == 0 ? (row.Line, row[Index].ToString()) : _firstDoubt;
            _doubtful.Add(_cells.Count);
        }

        if (clock is null)
        {
            _offsets.Set(_cells.Count, date.Offset);
        }

        _cells.Add((date.IsAmbiguous && table.Dates.Order == DateOrder.MonthFirst ? date.Swapped : date.Time).Ticks);
    }

    private void AddNumber(long whole, double fraction)
    {
        while (fraction != 0 && _fractions.Count <= _cells.Count)
        {
            _fractions.Add(_fractions.Count == _cells.Count ? fraction : 0);
        }

        _cells.Add(whole);
    }

    private void AddClock(RowSource row, int column)
    {
        var text = row[column];
        var time = _cells[_cells.Count - 1] == Missing ? default(WrittenClock) : ClockText.Parse(text) ?? ClockText.ParseCompact(text);
        if (time is null && NumberText.TryParse(text, out var share) && share.Value is >= 0 and < 1)
        {
            time = new WrittenClock((long)Math.Round(share.Value * TimeSpan.MillisecondsPerDay) * TimeSpan.TicksPerMillisecond);
        }

        _offsets.Set(_clocks.Count, time?.Offset);
        _clocks.Add(time?.Ticks ?? throw table.Error(row, column, "is not a time of day such as 09:30:15"));
    }

    private DateTime[] Settle()
    {
        var times = _first is { IsNumber: true } ? FromNumbers() : FromText();
        for (var row = 0; row < _clocks.Count; row++)
        {
            times[row] = times[row].Date.AddTicks(_clocks[row]);
        }

        _offsets.Apply(times, table);
        return times;
    }

    private DateTime[] FromNumbers()
    {
        var (line, text, _) = _first!.Value;
        var form = NumericDates.Settle(_cells.Where(cell => cell != Missing), table.Options.DateFormat, DateText.NextYear + _yearsAhead)
            ?? throw table.ErrorOnLine(line, Index, text, "begins a column of numbers that are not plainly dates of one form. "
                + "Name the form with --date-format, or another column with --time-column, which also takes 'none'");
        var times = new DateTime[_cells.Count];
        for (var row = 0; row < times.Length; row++)
        {
            times[row] = _cells[row] == Missing ? default
                : form.Read(_cells[row], row < _fractions.Count ? _fractions[row] : 0)
                ?? throw table.Error(row, Index, _cells[row].ToString(CultureInfo.InvariantCulture), $"is not a date ({form.Name})");
        }

        Form = form.IsUtc ? $"{form.Name}, UTC" : form.Name;
        if (form.IsUtc)
        {
            _offsets.Set(0, 0);
        }

        return times;
    }

    private DateTime[] FromText()
    {
        var times = new DateTime[_cells.Count];
        for (var row = 0; row < times.Length; row++)
        {
            times[row] = _cells[row] == Missing ? default : new DateTime(_cells[row]);
        }

        if (_doubtful.Count > 0 && SettleOrder(times) == DateOrder.MonthFirst)
        {
            Swap(times);
        }

        Form = _hasOrder ? $"{DateConvention.NameOf(table.Dates.Order!.Value)}, like {_first?.Text}" : $"like {_first?.Text}";
        if (_isAllShort && use == DateUse.History && table.Options.DateFormat is null
            && !DateConvention.IsOrderly(times.Where(time => time != default)))
        {
            throw table.ErrorOnLine(_first!.Value.Line, Index, _first.Value.Text,
                "may have the year first or last, and the column's order does not show which. Give --date-format ymd, dmy or mdy");
        }

        return times;
    }

    private DateOrder SettleOrder(DateTime[] dayFirst)
    {
        var (line, text) = _firstDoubt;
        if (table.Dates.Order is null && text.AsSpan().TrimStart("0123456789") is ['.', ..])
        {
            table.Dates.Settle(DateOrder.DayFirst, line);
            table.Findings.Note($"'{text}' is read with the day first, as is usual with points. See --date-format.");
        }

        if (table.Dates.Order is null && use == DateUse.History)
        {
            DateTime[] monthFirst = [.. dayFirst];
            Swap(monthFirst);
            table.Dates.Infer(dayFirst.Where(time => time != default), monthFirst.Where(time => time != default));
        }

        var first = new WrittenDate(dayFirst[_doubtful[0]].Date);
        return table.Dates.Order is { } order and not DateOrder.YearFirst ? order : throw table.ErrorOnLine(
            line,
            Index,
            text,
            $"may be {Text.Of(first.Time)} or {Text.Of(first.Swapped)}, and no other date shows which. Give --date-format dmy or mdy");
    }

    private void Swap(DateTime[] times)
    {
        foreach (var row in _doubtful)
        {
            times[row] = new WrittenDate(times[row]).Swapped;
        }
    }
}
