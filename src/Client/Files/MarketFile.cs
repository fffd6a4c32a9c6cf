using CalGrid.Numerics;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Files;

/// <summary>The data of one instrument in a file.</summary>
/// <param name="Symbol">Its name in the file's symbol column; null if there is no such column.</param>
internal sealed record SymbolData(string? Symbol, MarketData Data);

/// <summary>Reads one kind of market data from a table.</summary>
internal interface IMarketReader
{
    /// <summary>Whether the headings are those of this kind of data.</summary>
    bool Recognizes(TextTable table);

    IReadOnlyList<SymbolData> Read(TextTable table, Action<string> warn);
}

/// <summary>Reads a file of any kind of market data, and names its instruments.</summary>
internal static class MarketFile
{
    // The first that recognises a file reads it; a series is the last resort.
    private static readonly IMarketReader[] Readers =
    [
        new QuoteReader(),
        new TradesReader(),
        new SeriesReader(),
    ];

    /// <param name="instrument">Picks one of the file's symbols, or names its only instrument.</param>
    public static IEnumerable<(string Instrument, MarketData Data)> Read(string path, string? instrument, Action<string> warn) =>
        Read(TextTable.Open(path), instrument, warn);

    /// <summary>Reads an upload, whose <paramref name="name"/> is only for messages and for the instrument's default name.</summary>
    public static IEnumerable<(string Instrument, MarketData Data)> Read(string name, Stream content, string? instrument, Action<string> warn) =>
        Read(TextTable.Open(name, content), instrument, warn);

    private static IEnumerable<(string Instrument, MarketData Data)> Read(TextTable opened, string? instrument, Action<string> warn)
    {
        using var table = opened;
        var path = table.Name;
        var symbols = Readers.First(reader => reader.Recognizes(table)).Read(table, warn);
        return symbols switch
        {
            [] => throw new InputException($"{path} has headings but no data."),
            [var only] => [(instrument ?? only.Symbol ?? Path.GetFileNameWithoutExtension(path), only.Data)],
            _ when instrument is null => symbols.Select(symbol => (symbol.Symbol!, symbol.Data)),
            _ => [(instrument, Pick(symbols, instrument, path))],
        };
    }

    private static MarketData Pick(IReadOnlyList<SymbolData> symbols, string instrument, string path) =>
        symbols.FirstOrDefault(symbol => symbol.Symbol == instrument)?.Data
        ?? throw Spelling.Unknown($"symbol of {path}", instrument, symbols.Select(symbol => symbol.Symbol!));
}
