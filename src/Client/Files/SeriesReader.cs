using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files;

/// <summary>Reads closes or returns, with or without dates, of one symbol or of many in long form.</summary>
internal sealed class SeriesReader : IMarketReader
{
    private static readonly string[] LevelHeadings = ["adj close", "adjusted close", "close", "price", "last", "rate", "value"];
    private static readonly string[] ReturnHeadings = ["return", "returns", "log return", "log returns"];

    public bool Recognizes(TextTable table) => true;

    public IReadOnlyList<SymbolData> Read(TextTable table, Action<string> warn)
    {
        var symbolColumn = table.Find("symbol", "ticker", "instrument");
        var timeColumn = table.Find("date", "time", "datetime", "timestamp");
        var valueColumn = timeColumn is { } time && symbolColumn is null && table.Headings.Count == 2
            ? 1 - time
            : table.Require([.. LevelHeadings, .. ReturnHeadings]);
        var measure = valueColumn == table.Find(ReturnHeadings) ? SeriesMeasure.Return : SeriesMeasure.Level;
        if (timeColumn is null && table.Headings.Count > (symbolColumn is null ? 1 : 2))
        {
            warn($"{table.Name} has no column headed date, so its rows are taken to run from oldest to newest.");
        }

        var symbols = new OrderedDictionary<string, List<Observation>>();
        var missing = 0;
        foreach (var row in table.Rows())
        {
            var symbol = symbolColumn is not { } column ? "" : row.Text(column) is { Length: > 0 } name ? name : throw row.Error(column, "names no symbol");
            symbols.TryAdd(symbol, []);
            if (row.Number(valueColumn) is { } value)
            {
                symbols[symbol].Add(new Observation(timeColumn is null ? default : row.Time(timeColumn.Value), value, row.Line));
            }
            else
            {
                missing++;
            }
        }

        if (missing > 0)
        {
            warn($"{table.Name}: skipped {Text.Count(missing, "row")} with a missing {table.Headings[valueColumn]}.");
        }

        return
        [
            .. symbols.Select(symbol => new SymbolData(
                symbolColumn is null ? null : symbol.Key,
                timeColumn is null ? new Series([], [.. symbol.Value.Select(row => row.Value)], measure) : Dated(symbol.Value, measure, table.Name, warn))),
        ];
    }

    private static Series Dated(List<Observation> rows, SeriesMeasure measure, string file, Action<string> warn)
    {
        var sorted = new List<Observation>(rows.Count);
        foreach (var row in rows.OrderBy(row => row.Time))
        {
            if (sorted.Count == 0 || sorted[^1].Time != row.Time)
            {
                sorted.Add(row);
            }
            else if (sorted[^1].Value != row.Value)
            {
                throw new InputException($"{file}, rows {sorted[^1].Line} and {row.Line} give different values for {Text.Of(row.Time)}.");
            }
        }

        if (sorted.Count < rows.Count)
        {
            warn($"{file}: skipped {Text.Count(rows.Count - sorted.Count, "repeated row")}.");
        }

        return new Series([.. sorted.Select(row => row.Time)], [.. sorted.Select(row => row.Value)], measure);
    }

    private readonly record struct Observation(DateTime Time, double Value, int Line);
}
