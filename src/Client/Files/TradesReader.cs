using System.Globalization;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files;

/// <summary>Reads single trades: a price and a time of day, with its date in the same column or in another.</summary>
internal sealed class TradesReader : IMarketReader
{
    private static readonly string[] TimeHeadings = ["time", "timestamp", "datetime", "date"];
    private static readonly string[] PriceHeadings = ["price", "trade price"];
    private static readonly string[] ClockFormats = ["H:mm:ss.FFFFFFF", "H:mm"];

    // A column of closes may be headed 'price' too, so it is the time of day that tells trades.
    public bool Recognizes(TextTable table) =>
        table.Find(PriceHeadings) is not null
        && table.Find("close", "adj close", "open") is null
        && table.Find(TimeHeadings) is { } time
        && table.FirstRow?.Text(time).Contains(':', StringComparison.Ordinal) is true;

    public IReadOnlyList<SymbolData> Read(TextTable table, Action<string> warn)
    {
        var (symbolColumn, dateColumn) = (table.Find("symbol", "ticker", "instrument"), table.Find("date"));
        var (timeColumn, priceColumn) = (table.Require(TimeHeadings), table.Require(PriceHeadings));
        var symbols = new OrderedDictionary<string, List<(DateTime Time, double Price)>>();
        var missing = 0;
        foreach (var row in table.Rows())
        {
            var symbol = symbolColumn is not { } column
                ? ""
                : row.Text(column) is { Length: > 0 } name ? name : throw row.Error(column, "names no symbol");
            symbols.TryAdd(symbol, []);
            if (row.Number(priceColumn) is not { } price)
            {
                missing++;
                continue;
            }

            symbols[symbol].Add(
                (TimeOf(row, timeColumn, dateColumn), price > 0 ? price : throw row.Error(priceColumn, "is not a positive price")));
        }

        if (missing > 0)
        {
            warn($"{table.Name}: skipped {Text.Count(missing, "row")} with a missing {table.Headings[priceColumn]}.");
        }

        return [.. symbols.Select(symbol => new SymbolData(symbolColumn is null ? null : symbol.Key, InOrder(symbol.Value)))];
    }

    private static DateTime TimeOf(TextRow row, int timeColumn, int? dateColumn) =>
        dateColumn is { } date && TimeOnly.TryParseExact(
            row.Text(timeColumn), ClockFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var clock)
            ? row.Time(date).Date + clock.ToTimeSpan()
            : row.Time(timeColumn);

    // The order within a timestamp decides which price counts, so a file that runs backward is turned before the stable sort.
    private static Trades InOrder(List<(DateTime Time, double Price)> rows)
    {
        if (rows.Count > 1 && rows.Zip(rows.Skip(1)).All(pair => pair.First.Time >= pair.Second.Time) && rows[0].Time > rows[^1].Time)
        {
            rows.Reverse();
        }

        var sorted = rows.OrderBy(row => row.Time).ToList();
        return new Trades([.. sorted.Select(row => row.Time)], [.. sorted.Select(row => row.Price)]);
    }
}
