using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Files.Chains;

/// <summary>The columns of a chain that describe the market: the spot, the forward and the two rates.</summary>
internal sealed class MarketColumns
{
    private readonly NumberColumn? _underlying;
    private readonly NumberColumn? _forward;
    private readonly NumberColumn? _rate;
    private readonly NumberColumn? _dividend;
    private readonly bool _hasCurrencyRates;

    /// <summary>Asks the table for the columns.</summary>
    public MarketColumns(DataTable table)
    {
        NumberColumn? Ask(string topic, IEnumerable<int> columns, bool isFraction = false) =>
            table.Ask(topic, columns.FirstOrNull(), column => new NumberColumn(table, column, isFraction));

        // Headings such as usd_rate.
        var currencies = table.AllColumns
            .Where(column => table.Headings[column].ToLowerInvariant() is [_, _, _, '_' or ' ', .. "rate"])
            .ToList();
        _hasCurrencyRates = currencies.Count == 2 && table.Find(Role.Rate, Role.Dividend) is null;
        _underlying = Ask(
            "spot", table.All(Role.Underlying).Where(column => table.Options.Spot is null && table.KindOf(column) != CellKind.Text));
        _forward = Ask("forward", table.All(Role.Forward));
        _rate = Ask("rate", _hasCurrencyRates ? currencies : table.All(Role.Rate), isFraction: true);
        _dividend = Ask("dividend", _hasCurrencyRates ? currencies.Skip(1) : table.All(Role.Dividend), isFraction: true);
    }

    public bool HasSpot => _underlying is not null;

    /// <summary>Null for a missing cell or column.</summary>
    public static double? At(NumberColumn? column, int row) => column?.Values[row] is { } value and not double.NaN ? value : null;

    /// <param name="spot">For a row that gives none.</param>
    public Quote AddTo(Quote quote, int row, double? spot)
    {
        var (underlying, forward, rate, dividend) = (At(_underlying, row) ?? spot, At(_forward, row), At(_rate, row), At(_dividend, row));

        // Of two currencies' rates the first is the domestic one, unless the forward shows that it is the other.
        var isReversed = _hasCurrencyRates && (forward - underlying) * (rate - dividend) < 0;
        (rate, dividend) = isReversed ? (dividend, rate) : (rate, dividend);
        return quote with { Underlying = underlying, Forward = forward, Rate = rate, Dividend = dividend };
    }
}
