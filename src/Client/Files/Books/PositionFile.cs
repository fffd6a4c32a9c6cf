using CalGrid.Client.Files.Chains;
using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Files.Books;

/// <summary>A book: one position a row.</summary>
internal sealed class PositionFile
{
    private readonly DataTable _table;
    private readonly bool _isWritten;
    private readonly List<int> _read = [];
    private readonly NumberColumn _quantities;
    private readonly LabelColumn<string?>? _instruments;
    private readonly LabelColumn<string?>? _models;
    private readonly LabelColumn<string?>? _ids;
    private readonly LabelColumn<PositionType?>? _types;
    private readonly LabelColumn<ExerciseStyle?>? _exercises;
    private readonly LabelColumn<bool?>? _sides;
    private readonly MaturityColumn? _maturities;
    private readonly NumberColumn? _strikes;
    private readonly NumberColumn? _multipliers;
    private readonly NumberColumn? _versions;
    private readonly NumberColumn? _spots;
    private readonly NumberColumn? _volatilities;
    private readonly NumberColumn? _rates;
    private readonly NumberColumn? _dividends;

    private PositionFile(DataTable table, bool isWritten)
    {
        (_table, _isWritten) = (table, isWritten);
        _quantities = Numbers(table.Headed("quantity", "qty", "position", "units", "shares", "contracts", "written", "amount", "size"))
            ?? throw Lacks("quantity");
        _instruments = Words(table.Headed("instrument") ?? table.All(Role.Underlying).FirstOrNull(IsText) ?? table.Find(Role.Symbol));
        _strikes = Numbers(table.Find(Role.Strike));
        _maturities =
            Ask(table.Find(Role.Expiry, Role.Days), column => new MaturityColumn(table, column, table.RoleOf(column) == Role.Days));
        _types = Ask(
            table.Find(Role.Type) ?? table.Headed("kind"),
            column => new LabelColumn<PositionType?>(column, (row, text) => ReadType(row, column, text)));
        _exercises = Ask(table.Find(Role.Exercise), column =>
            new LabelColumn<ExerciseStyle?>(column, (row, text) => ReadExercise(row, column, text)));
        (_models, _versions, _ids) =
            (Words(table.Headed("model")), Numbers(table.Headed("version")), Words(table.Headed("id", "label", "trade id")));
        (_multipliers, _spots) = (
            Numbers(table.Headed("multiplier", "contract size")),
            Numbers(table.All(Role.Underlying).FirstOrNull(column => !IsText(column))));
        _volatilities = Numbers(table.Find(Role.Volatility) ?? table.Headed("vol", "sigma"));
        (_rates, _dividends) =
            (Numbers(table.Headed("rate", "interest rate", "risk free rate", "domestic rate")), Numbers(table.Find(Role.Dividend)));
        _sides = Ask(table.Headed("side", "direction", "buy sell", "long short"), column =>
            new LabelColumn<bool?>(column, (row, text) => ReadIsLong(row, column, text)));
        RefuseExotics();
        if (!isWritten && _instruments is null)
        {
            throw Lacks("instrument");
        }

        // A misspelt heading could change the meaning of every row.
        if (table.AllColumns.Except(_read).Where(column => table.Headings[column] != "").ToList() is [_, ..] unread)
        {
            table.Findings.Warn($"not read: {string.Join(", ", unread.Select(table.Describe))}.");
        }
    }

    /// <param name="isWritten">For a book to hedge, whose quantities count what is sold, and which need name no instrument.</param>
    /// <exception cref="InputException">A column is missing, or a cell cannot be read.</exception>
    public static IReadOnlyList<Position> Read(DataTable table, bool isWritten = false)
    {
        var file = new PositionFile(table, isWritten);
        table.Load(everyRowCounts: true);
        return [.. Enumerable.Range(0, table.RowCount).Select(file.PositionAt)];
    }

    private static double? At(NumberColumn? column, int row) => column?.Values[row] is { } value and not double.NaN ? value : null;

    private bool IsText(int column) => _table.KindOf(column) == CellKind.Text;

    private InputException Lacks(string heading) => new($"{_table.Name} has no column headed {heading}. {_table.Listing}");

    private TColumn? Ask<TColumn>(int? index, Func<int, TColumn> create)
        where TColumn : Column
    {
        _read.AddRange(index is { } column ? [column] : []);
        return index is null ? null : _table.Ask(create(index.Value));
    }

    private NumberColumn? Numbers(int? index) => Ask(index, column => new NumberColumn(_table, column, isFraction: true));

    // A ticker may be spelt like the mark of a missing value.
    private LabelColumn<string?>? Words(int? index) =>
        Ask(
            index,
            column => new LabelColumn<string?>(column, (_, text) => Letters.Tidy(text) is { Length: > 0 } word and not "-" ? word : null));

    private PositionType? ReadType(RowSource row, int column, string text) => (OptionColumns.TypeOf(text), Letters.Key(text)) switch
    {
        _ when NumberText.IsMissing(text) => null,
        ({ } type, _) => type == OptionType.Put ? PositionType.Put : PositionType.Call,
        (_, "underlying" or "stock" or "stocks" or "share" or "shares" or "equity" or "spot" or "fx" or "currency" or "asset") =>
            PositionType.Underlying,
        _ => throw _table.Error(row, column, "is not call, put or underlying. No other contract, such as a digital, can be in a book"),
    };

    private ExerciseStyle? ReadExercise(RowSource row, int column, string text) => NumberText.IsMissing(text)
        ? null
        : OptionColumns.ExerciseOf(text) ?? throw _table.Error(row, column, "is neither european nor american");

    private bool? ReadIsLong(RowSource row, int column, string text) => Letters.Key(text) switch
    {
        _ when NumberText.IsMissing(text) => null,
        "long" or "buy" or "bought" or "l" or "b" => true,
        "short" or "sell" or "sold" or "written" or "s" => false,
        _ => throw _table.Error(row, column, "is neither long nor short"),
    };

    // An exotic option must not pass for a plain one.
    private void RefuseExotics()
    {
        foreach (var heading in new[] { "payoff", "barrier", "every", "dates" })
        {
            Ask(_table.Headed(heading), column => new LabelColumn<bool>(column, (row, text) =>
                NumberText.IsMissing(text) || Letters.Key(text) == "vanilla"
                    ? true
                    : throw _table.Error(row, column, "makes the option exotic, and a book holds only plain calls and puts")));
        }
    }

    private Position PositionAt(int row)
    {
        var quantity = At(_quantities, row) ?? throw _table.Error(row, _quantities.Index, "", "is no quantity");
        var instrument = _instruments?[row] ?? (_isWritten ? "" : throw _table.Error(row, _instruments!.Index, "", "names no instrument"));
        if (_sides?[row] is { } isLong)
        {
            quantity = quantity < 0 && isLong
                ? throw _table.Error(row, _quantities.Index, $"{quantity}", "is negative, but the side is long")
                : isLong == _isWritten ? -Math.Abs(quantity) : Math.Abs(quantity);
        }


        var version = At(_versions, row);
        return new Position(instrument, quantity * (At(_multipliers, row) ?? 1))
        {
            Type = _types?[row],
            Strike = At(_strikes, row),
            Maturity = _maturities?[row],
            Exercise = _exercises?[row] ?? ExerciseStyle.European,
            Model = _models?[row],
            Version = version is null || (double.IsInteger(version.Value) && version is >= 1 and <= int.MaxValue)
                ? (int?)version
                : throw _table.Error(row, _versions!.Index, $"{version}", "is no version"),
            Spot = At(_spots, row),
            Volatility = At(_volatilities, row),
            Rate = At(_rates, row),
            Dividend = At(_dividends, row),
            Name = _ids?[row],
            Row = _table.LineOf(row),
            Label = $"{Path.GetFileName(_table.Name)}, row {_table.LineOf(row)}{(_ids?[row] is { } id ? $" ({id})" : "")}",
        };
    }
}
