using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Rates;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files.Histories;

/// <summary>Reads values through time: series, trades and curves, of one symbol or of many in long or wide form.</summary>
internal sealed class HistoryReader
{
    // Words that fill a column without naming instruments.
    private static readonly string[] Flags = ["buy", "sell", "b", "s", "bid", "ask", "true", "false", "y", "n"];

    private readonly DataTable _table;
    private readonly TimeColumn? _times;
    private readonly SymbolColumn? _symbols;
    private readonly List<ValueColumn> _choices;
    private readonly List<NumberColumn> _inputs;

    public HistoryReader(DataTable table)
    {
        _table = table;
        var time = TimeChoice.Of(table);
        var symbol = FindSymbols(time);
        var free = table.AllColumns.Where(column => time?.Uses(column) is not true && column != symbol).ToList();
        _choices = new ValueChoice(table, free, mayBeWide: symbol is null && time is not null).Choose();
        _times = time is null ? null : new TimeColumn(table, time.Date, DateUse.History, time.Clock);
        _symbols = symbol is { } column ? new SymbolColumn(table, column) : null;
        var others = _choices is [var only] && !LooksLikeTrades(time) ? free.Except([only.Index]) : [];
        _inputs = [.. others.Where(MayBeInput).Select(other => new NumberColumn(table, other) { IsOptional = true })];
        Report(time, symbol, free.Count);
    }

    /// <param name="instrument">Picks one of several symbols.</param>
    public Reading Read(string? instrument)
    {
        if (_choices.CountBy(choice => choice.Symbol ?? "").FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new InputException($"{_table.Name} has two columns for '{twice}'. Pick one by its number with --column.");
        }

        // Beside a curve, a name that is no maturity names the whole curve.
        var isCurve = _symbols is null
            ? _choices.Count > 1 && _choices.TrueForAll(choice => Tenors.IsTenor(choice.Symbol!))
            : _table.RoleOf(_symbols.Index) == Role.Expiry;
        instrument = isCurve && instrument is not null && !Tenors.IsTenor(instrument) ? null : instrument;
        var columns = Load(MarketFile.Pick(_choices, choice => choice.Symbol, instrument, _table.Name));
        var histories = MarketFile.Pick([.. columns.SelectMany(Split)], history => history.Symbol, instrument, _table.Name);
        if (histories.TrueForAll(history => history.Count == 0))
        {
            throw new InputException($"{_table.Name} has no values in {_table.Describe(columns[0].Choice.Index)}.");
        }

        if (histories.Sum(history => (long)history.Missing) is > 0 and var missing)
        {
            _table.Findings.Warn(columns is [var only]
                ? $"skipped {Text.Count(missing, "row")} with a missing value in {_table.Describe(only.Choice.Index)}."
                : $"skipped {Text.Count(missing, "missing value")}.");
        }

        var kind = KindOf(histories);
        var symbols = histories.ConvertAll(history => history.Finish(kind, _inputs, isOneOfMany: histories.Count > 1));
        var (heading, hasPercent) = (_table.Headings[_choices[0].Index], columns.Exists(column => column.Numbers.HasPercent));
        return new Reading(kind, _table.RowCount, symbols, _table.Findings)
        {
            Curves = kind == FileKind.Curve ? new CurveReader(symbols, heading, hasPercent, _table.Findings) : null,
        };
    }

    // A column of closes may be headed 'price' too, so it also takes times of day to tell trades.
    private bool HasTradeHeadings => _table.Find(Role.Bar, Role.Close) is null
        && (_choices[0].Role ?? (_table.Layout.HeadingRow is null ? Role.Price : Role.Value))
            is Role.Price or Role.Last or Role.Bid or Role.Ask or Role.Mid;

    // Trades take no inputs, and their files are too long to load columns in vain.
    private bool LooksLikeTrades(TimeChoice? time) => _table.Options.Kind is { } kind
        ? kind == DataKind.Trades
        : HasTradeHeadings && time is not null && time.SeemsIntraday(_table);

    private bool MayBeInput(int column) =>
        _table.Headings[column].Length > 0 && _table.KindOf(column) is CellKind.Number or CellKind.Missing;

    private int? FindSymbols(TimeChoice? time)
    {
        if (_table.Options.SymbolColumn is { } name)
        {
            return name == "none" ? null : _table.Named(name);
        }

        // A wide table may have a share that is called TIC or RIC, whose column holds prices.
        bool HasNames(int column) => _table.KindOf(column) == CellKind.Text
            || (_table.KindOf(column) == CellKind.Number && _table.SampleOf(column).All(cell => cell.All(char.IsAsciiDigit)));
        bool HasTenors(int column) => _table.SampleOf(column).Any() && _table.SampleOf(column).All(Tenors.IsTenor);
        bool RepeatsDates() =>
            time?.SeemsIntraday(_table) is false && _table.SampleOf(time.Date).CountBy(cell => cell).Any(day => day.Value > 1);
        var texts = _table.AllColumns
            .Where(column => _table.KindOf(column) == CellKind.Text)
            .Where(column => !_table.SampleOf(column).All(cell => Flags.Contains(Letters.Key(cell))))
            .ToList();
        return _table.All(Role.Symbol).Where(HasNames)
            .Concat(_table.All(Role.Expiry).Where(HasTenors))
            .Concat(_table.Layout.HeadingRow is null && texts is [var only] && (only == 0 || RepeatsDates()) ? texts : [])
            .FirstOrNull(column => time?.Uses(column) is not true);
    }

    private void Report(TimeChoice? time, int? symbol, int freeColumns)
    {
        var findings = _table.Findings;
        findings.Detect("value", _choices is [var only] ? _table.Describe(only.Index) : Text.Count(_choices.Count, "column"));
        if (symbol is { } column)
        {
            findings.Detect("symbol", _table.Describe(column));
        }

        if (time is not null)
        {
            findings.Detect("time", _table.Describe(time.Date) + (time.Clock is { } clock ? $" and {_table.Describe(clock)}" : ""));
        }
        else if (freeColumns > 1 && _table.Options.TimeColumn is null)
        {
            findings.Warn("it has no column of dates, so its rows are taken to run from oldest to newest. See --time-column.");
        }
    }

    private List<(ValueColumn Choice, NumberColumn Numbers)> Load(List<ValueColumn> choices)
    {
        if (_times is not null)
        {
            _table.Ask(_times);
        }

        var columns = choices.ConvertAll(choice => (choice, _table.Ask(new NumberColumn(_table, choice.Index))));
        if (_symbols is not null)
        {
            _table.Ask(_symbols);
        }

        _inputs.ForEach(input => _table.Ask(input));
        _table.Load();
        if (_times?.Values is not null)
        {
            _table.Findings.Detect("dates", _times.Form);
        }

        if (columns.Exists(column => column.Item2.HasPercent))
        {
            _table.Findings.Note("a value such as 5% is read as 5.");
        }

        foreach (var input in _inputs.Where(input => input.Unread > 0))
        {
            _table.Findings.Note(
                $"in {_table.Describe(input.Index)}, {Text.Count(input.Unread, "unreadable cell")} will count as missing if it is used.");
        }

        return columns;
    }

    private IEnumerable<History> Split((ValueColumn Choice, NumberColumn Numbers) column) => _symbols is null
        ? [new History(_table, _times, column.Numbers, column.Choice, [.. Enumerable.Range(0, _table.RowCount)])]
        : _symbols.Split(row => !double.IsNaN(column.Numbers.Values[row])).Select(own =>
            new History(_table, _times, column.Numbers, column.Choice with { Symbol = own.Symbol }, own.Rows));

    private FileKind KindOf(List<History> histories)
    {
        if (_table.Options.Kind is { } given)
        {
            return given == DataKind.Series ? FileKind.Series
                : _times is not null ? FileKind.Trades
                : throw new InputException($"{_table.Name} has no times, so it cannot hold trades. Name their column with --time-column.");
        }

        if (histories.Count > 1 && histories.TrueForAll(history => Tenors.IsTenor(history.Symbol!))
            && (_symbols is null || _table.RoleOf(_symbols.Index) == Role.Expiry))
        {
            return FileKind.Curve;
        }

        return HasTradeHeadings && histories.Exists(history => history.HasTimesOfDay) ? FileKind.Trades : FileKind.Series;
    }
}
