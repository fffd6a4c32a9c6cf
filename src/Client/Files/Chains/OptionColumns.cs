using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files.Chains;

/// <summary>The terms of each row's option, in a chain or a batch of contracts: from their columns, else from its symbol.</summary>
internal sealed class OptionColumns
{
    private readonly DataTable _table;
    private readonly NumberColumn? _strikes;
    private readonly MaturityColumn? _maturities;
    private readonly LabelColumn<OptionType?>? _types;
    private readonly LabelColumn<ExerciseStyle?>? _exercises;
    private readonly LabelColumn<OptionSymbol?>? _symbols;
    private readonly DateOnly? _onlyExpiry;

    /// <summary>Asks the table for the columns.</summary>
    /// <param name="canCountFromDate">Whether there is a day to count from. If not, a column of days beats one of expiries.</param>
    /// <param name="titleExpiry">The expiry of a chain that has no column for it.</param>
    /// <exception cref="InputException">The table gives no strikes, or no maturities.</exception>
    public OptionColumns(DataTable table, bool canCountFromDate, DateOnly? titleExpiry = null)
    {
        (_table, _onlyExpiry) = (table, table.Options.Expiry ?? titleExpiry);
        var symbols = FindSymbols(table);
        var maturity = canCountFromDate ? table.Find(Role.Expiry, Role.Days) : table.Find(Role.Days, Role.Expiry);
        _strikes = table.Ask("strike", table.Find(Role.Strike), column => new NumberColumn(table, column));
        _maturities = table.Ask("maturity", maturity, column => new MaturityColumn(table, column, table.RoleOf(column) == Role.Days));
        _types = table.Ask("type", FindTypes(table), column =>
            new LabelColumn<OptionType?>(column, (row, text) => ReadType(row, column, text)));
        _exercises = table.Ask("exercise", table.Find(Role.Exercise), column =>
            new LabelColumn<ExerciseStyle?>(column, (row, text) => ReadExercise(row, column, text)));
        _symbols = table.Ask("optionSymbol", symbols, column =>
            new LabelColumn<OptionSymbol?>(column, (row, text) => ReadSymbol(row, column, text)));
        if (symbols is null && (_strikes is null || (_maturities is null && _onlyExpiry is null)))
        {
            var (wanted, advice) = _strikes is null ? ("strike", "") : ("maturity, expiry or days", " Give --expiry.");
            throw new InputException($"{table.Name} has no column headed {wanted}, and no option symbols.{advice} {table.Listing}");
        }

        if (table.Options.Expiry is not null && (maturity ?? symbols) is { } own)
        {
            table.Findings.Warn($"{table.Describe(own)} gives the expiries, so --expiry has no effect.");
        }

        if (symbols is not null && maturity is not null && table.Dates.Order is null)
        {
            LearnDateOrder(symbols.Value, maturity.Value);
        }
    }

    /// <summary>False for a chain, whose quotes are European or American.</summary>
    public bool TakesBermudan { get; init; }

    public bool HasExercise => _exercises is not null;

    /// <summary>Whether a table is one of options.</summary>
    public static bool AreIn(DataTable table) => table.Find(Role.Strike) is not null || FindSymbols(table) is not null;

    public static bool HasSymbols(DataTable table, int column) =>
        table.SampleOf(column).Take(3).Any(cell => OptionSymbol.Parse(cell) is not null);

    /// <summary>Null for a word that is neither call nor put.</summary>
    public static OptionType? TypeOf(string word) => Letters.Key(word) switch
    {
        "call" or "calls" or "c" or "ce" or "kauf" or "achat" or "compra" => OptionType.Call,
        "put" or "puts" or "p" or "pe" or "verkauf" or "vente" or "venta" => OptionType.Put,
        _ => null,
    };

    /// <summary>Null for a word that names no style.</summary>
    public static ExerciseStyle? ExerciseOf(string word) => Letters.Key(word) switch
    {
        "european" or "e" or "eu" or "europaisch" or "europeenne" or "europea" => ExerciseStyle.European,
        "american" or "a" or "am" or "amerikanisch" or "americaine" or "americana" => ExerciseStyle.American,
        "bermudan" or "bermuda" => ExerciseStyle.Bermudan,
        _ => null,
    };

    /// <summary>Null if it is marked as missing.</summary>
    public double? StrikeAt(int row, bool allowsZero = false) => _strikes?.Values[row] switch
    {
        0 when allowsZero => 0,
        null or double.NaN => SymbolAt(row)?.Strike,

        // OptionMetrics keeps strikes in thousandths, as the symbol does.
        > 0 and var strike => SymbolAt(row)?.Strike == strike / 1000 ? strike / 1000 : strike,
        var other => throw _table.Error(row, _strikes!.Index, Text.Of(other.Value), "is not a positive strike"),
    };

    public double RequireStrike(int row) =>
        StrikeAt(row) ?? throw _table.Error(row, (_strikes ?? (Column)_symbols!).Index, "", "is no strike");

    public Maturity MaturityAt(int row) => _maturities?[row]
        ?? ((SymbolAt(row)?.Expiry ?? (_maturities is null ? _onlyExpiry : null)) is { } expiry
            ? Maturity.On(expiry)
            : throw _table.Error(row, (_maturities ?? (Column)_symbols!).Index, "", $"is not {Maturity.Forms}"));

    public OptionType? TypeAt(int row) => _types?[row] ?? SymbolAt(row)?.Type;

    public ExerciseStyle? ExerciseAt(int row) => _exercises?[row];

    public OptionSymbol? SymbolAt(int row) => _symbols?[row];

    private static int? FindSymbols(DataTable table) => table.AllColumns
        .FirstOrNull(column => table.Layout.HeadingRow is not null && HasSymbols(table, column));

    // Under any heading, a column of calls and puts gives the type.
    private static int? FindTypes(DataTable table) => table.All(Role.Type).Concat(table.AllColumns)
        .FirstOrNull(column => table.SampleOf(column).Any() && table.SampleOf(column).All(cell => TypeOf(cell) is not null))
        ?? table.Find(Role.Type);

    private OptionType? ReadType(RowSource row, int column, string text) =>
        NumberText.IsMissing(text) ? null : TypeOf(text) ?? throw _table.Error(row, column, "is neither call nor put");

    private ExerciseStyle? ReadExercise(RowSource row, int column, string text) => ExerciseOf(text) switch
    {
        _ when NumberText.IsMissing(text) => null,
        { } style when style != ExerciseStyle.Bermudan || TakesBermudan => style,
        _ => throw _table.Error(row, column, TakesBermudan ? "is not european, american or bermudan" : "is neither european nor american"),
    };

    // An odd symbol does no harm where columns give all the terms.
    private OptionSymbol? ReadSymbol(RowSource row, int column, string text) => OptionSymbol.Parse(Letters.Tidy(text))
        ?? (NumberText.IsMissing(text) || (_strikes is not null && _maturities is not null)
            ? null
            : throw _table.Error(row, column, "is not an option symbol such as SPX260618C00600000"));

    // A symbol spells its expiry in only one way, which settles how 05/10/2019 beside it is meant.
    private void LearnDateOrder(int symbols, int expiries)
    {
        foreach (var row in _table.Layout.Data)
        {
            if (OptionSymbol.Parse(row[symbols])?.Expiry is { } expiry && DateText.Parse(row[expiries]) is { IsAmbiguous: true } date
                && (expiry.Month, expiry.Day) is var known
                && (known == (date.Time.Month, date.Time.Day) || known == (date.Time.Day, date.Time.Month)))
            {
                _table.Dates.Settle(expiry.Month == date.Time.Month ? DateOrder.DayFirst : DateOrder.MonthFirst, row.Line);
                return;
            }
        }
    }
}
