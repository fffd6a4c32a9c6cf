using CalGrid.Client.Files.Chains;
using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files;

/// <summary>The columns of a batch of contracts that are headed like the members of <see cref="ExoticTerms"/>.</summary>
internal sealed class ExoticColumns
{
    private static readonly Dictionary<string, PayoffKind> Payoffs = Enum.GetValues<PayoffKind>()
        .ToDictionary(kind => Letters.Key(Json.NameOf(kind)));

    private readonly DataTable _table;
    private readonly LabelColumn<PayoffKind?>? _payoffs;
    private readonly LabelColumn<Maturity[]?>? _dates;
    private readonly Dictionary<string, MaturityColumn?> _times;
    private readonly Dictionary<string, NumberColumn?> _numbers;

    /// <summary>Asks the table for the columns.</summary>
    public ExoticColumns(DataTable table)
    {
        _table = table;
        _payoffs = Ask("payoff", column => new LabelColumn<PayoffKind?>(column, (row, text) => ReadPayoff(row, column, text)));
        _dates = Ask("dates", column => new LabelColumn<Maturity[]?>(column, (row, text) => ReadDates(row, column, text)));
        string[] times = ["every", "start", "elapsed"];
        string[] numbers = ["barrier", "average", "extreme", "account"];
        _times = times.ToDictionary(name => name, name => Ask(name, column => new MaturityColumn(table, column, isDays: false)));
        _numbers = numbers.ToDictionary(name => name, name => Ask(name, column => new NumberColumn(table, column)));
    }

    /// <summary>Null for a plain option.</summary>
    /// <param name="given">For cells that are empty, in a row that names no payoff of its own.</param>
    public ExoticTerms? At(int row, ExoticTerms? given)
    {
        double? Number(string name) => _numbers[name]?.Values[row] is { } value && !double.IsNaN(value) ? value : null;
        var rest = _payoffs?[row] is null ? given : null;
        return new ExoticTerms
        {
            Payoff = _payoffs?[row] ?? given?.Payoff ?? PayoffKind.Vanilla,
            Barrier = Number("barrier") ?? rest?.Barrier,
            Dates = _dates?[row] ?? rest?.Dates,
            Every = _times["every"]?[row] ?? rest?.Every,
            Start = _times["start"]?[row] ?? rest?.Start,
            Elapsed = _times["elapsed"]?[row] ?? rest?.Elapsed,
            Average = Number("average") ?? rest?.Average,
            Extreme = Number("extreme") ?? rest?.Extreme,
            Account = Number("account") ?? rest?.Account,
        }.OrNull();
    }

    // Words such as 'account' and 'start' mean other things in a file of plain options, so they count only beside these.
    private bool IsExotic => _table.Headings.Any(heading => Letters.Key(heading) is "payoff" or "barrier" or "every" or "dates");

    private T? Ask<T>(string heading, Func<int, T> create)
        where T : Column =>
        _table.Ask(heading, _table.AllColumns.FirstOrNull(column => IsExotic && Letters.Key(_table.Headings[column]) == heading), create);

    private PayoffKind? ReadPayoff(RowSource row, int column, string text) => NumberText.IsMissing(text) ? null
        : Payoffs.TryGetValue(Letters.Key(text), out var kind) ? kind
        : throw _table.Error(row, column, $"is none of {string.Join(", ", Payoffs.Values.Select(Json.NameOf))}");

    private Maturity[]? ReadDates(RowSource row, int column, string text) => NumberText.IsMissing(text)
        ? null
        : Array.ConvertAll(
            text.Split([' ', ';', '|'], StringSplitOptions.RemoveEmptyEntries),
            date => Maturity.Find(date) ?? throw _table.Error(row, column, $"is not a list, with spaces between, of {Maturity.Forms}"));
}
