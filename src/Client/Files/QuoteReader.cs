using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files;

/// <summary>Reads option quotes, one a row, of one underlying or of many.</summary>
internal sealed class QuoteReader : IMarketReader
{
    // No chain has a median volatility of 300% a year, and few have one under 3%.
    private const double LargestMedianVolatility = 3;

    public bool Recognizes(TextTable table) => table.Find(OptionCells.StrikeHeadings) is not null;

    public IReadOnlyList<SymbolData> Read(TextTable table, Action<string> warn)
    {
        var columns = new QuoteColumns(table);
        var symbolColumn = table.Find("symbol", "ticker", "instrument");
        var symbols = new OrderedDictionary<string, List<Quote>>();
        var missing = 0;
        foreach (var row in table.Rows())
        {
            if (columns.Read(row) is not { } quote)
            {
                missing++;
                continue;
            }

            var symbol = symbolColumn is { } column ? row.Text(column) : "";
            symbols.TryAdd(symbol.Length > 0 || symbolColumn is null ? symbol : throw row.Error(symbolColumn.Value, "names no symbol"), []);
            symbols[symbol].Add(
                QuoteChain.FaultOf(quote) is { } fault ? throw new InputException($"{table.Name}, row {row.Line}: {fault}.") : quote);
        }

        if (missing > 0)
        {
            warn($"{table.Name}: skipped {Text.Count(missing, "row")} with a missing strike, or with no bid, ask, price or volatility.");
        }

        return [.. symbols.Select(own => new SymbolData(symbolColumn is null ? null : own.Key, ChainOf(own.Value, table.Name, warn)))];
    }

    private static QuoteChain ChainOf(List<Quote> quotes, string file, Action<string> warn)
    {
        var volatilities = quotes.Select(quote => quote.ImpliedVolatility).OfType<double>().Order().ToList();
        if (volatilities.Count == 0 || volatilities[volatilities.Count / 2] <= LargestMedianVolatility)
        {
            return new QuoteChain([.. quotes]);
        }

        warn($"{file}: the median implied volatility is {volatilities[volatilities.Count / 2]:G4}, so the column is read as percent.");
        return new QuoteChain([.. quotes.Select(quote => quote with { ImpliedVolatility = quote.ImpliedVolatility / 100 })]);
    }
}
