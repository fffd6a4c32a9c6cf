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

        var inputs = new InputColumns(table, symbolColumn, timeColumn, valueColumn);
        var symbols = new OrderedDictionary<string, List<Observation>>();
        var missing = 0;
        foreach (var row in table.Rows())
        {
            var symbol = symbolColumn is not { } column ? "" : row.Text(column) is { Length: > 0 } name ? name : throw row.Error(column, "names no symbol");
            symbols.TryAdd(symbol, []);
            if (row.Number(valueColumn) is { } value)
            {
                var at = timeColumn is null ? default : row.Time(timeColumn.Value);
                symbols[symbol].Add(new Observation(at, value, row.Line, inputs.Read(row)));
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

        Series Build(List<Observation> rows) =>
            new(timeColumn is null ? [] : [.. rows.Select(row => row.Time)], [.. rows.Select(row => row.Value)], measure)
            {
                Inputs = inputs.Collect([.. rows.Select(row => row.Inputs)]),
            };
        return
        [
            .. symbols.Select(symbol => new SymbolData(
                symbolColumn is null ? null : symbol.Key,
                Build(timeColumn is null ? symbol.Value : Sorted(symbol.Value, table.Name, warn)))),
        ];
    }

    private static List<Observation> Sorted(List<Observation> rows, string file, Action<string> warn)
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

        return sorted;
    }

    private readonly record struct Observation(DateTime Time, double Value, int Line, double[] Inputs);
}
