using CalGrid.Client.Files.Chains;
using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Histories;
using CalGrid.Client.Files.Rates;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Files;

/// <summary>A file of any kind of market data, read whole, with its instruments named.</summary>
internal sealed class MarketFile
{
    private readonly string? _instrument;

    private MarketFile(Reading reading, string? instrument) => (Reading, _instrument) = (reading, instrument);

    /// <summary>What the file holds; only the one symbol, if one was picked.</summary>
    public Reading Reading { get; }

    public Findings Findings => Reading.Findings;

    /// <param name="path">A file, or - for standard input.</param>
    /// <param name="instrument">Picks one of the file's symbols, or names its only instrument.</param>
    /// <exception cref="InputException">The file cannot be read, or has more than one reading.</exception>
    public static MarketFile Open(string path, string? instrument, ReadOptions options)
    {
        using var content = FileSource.OpenPath(path);
        return Open(FileSource.NameOf(path), content, instrument, options);
    }

    /// <summary>Reads an upload, whose <paramref name="name"/> is only for messages and for the instrument's default name.</summary>
    public static MarketFile Open(string name, Stream content, string? instrument, ReadOptions options)
    {
        using var table = new DataTable(name, content, options);
        var reading = DealFile.HasQuotes(table) ? DealFile.ReadQuotes(table)
            : OptionColumns.AreIn(table) ? new ChainReader(table).Read(instrument)
            : new HistoryReader(table).Read(instrument);
        return new MarketFile(reading, instrument);
    }

    /// <summary>The instruments of a file that needs no flags.</summary>
    public static IReadOnlyList<(string Instrument, MarketData Data)> Read(string path, string? instrument, Action<string> warn)
    {
        var file = Open(path, instrument, ReadOptions.None);
        file.Findings.Warnings.ToList().ForEach(warn);
        return file.Instruments(takesCurves: true);
    }

    /// <summary>The candidates that <paramref name="instrument"/> leaves: all of them, unless it picks one of several.</summary>
    public static List<T> Pick<T>(List<T> candidates, Func<T, string?> symbolOf, string? instrument, string file) =>
        instrument is null || candidates.Count == 1 ? candidates
        : candidates.FindAll(candidate => symbolOf(candidate) == instrument) is [_, ..] picked ? picked
        : throw Spelling.Unknown($"symbol of {file}", instrument, candidates.Select(symbolOf).OfType<string>());

    /// <summary>The data to fit.</summary>
    /// <param name="takesCurves">Whether a whole curve is of use.</param>
    /// <exception cref="InputException">The data is a curve, which is not.</exception>
    public IReadOnlyList<(string Instrument, MarketData Data)> Instruments(bool takesCurves = false) => Reading.Curves is { } curves
        ? takesCurves ? [(_instrument ?? StemOf(Findings.File), curves.Read())] : throw new InputException(
            $"{Findings.File} holds a curve, and a series is wanted. Pick one maturity as a series with "
            + $"{(Findings.Detected.ContainsKey("symbol") ? "--instrument" : "--column")}: "
            + $"{string.Join(", ", Reading.Symbols.Select(maturity => maturity.Symbol))}.")
        : [.. Reading.Symbols.Select(symbol => (NameOf(symbol), symbol.Data()))];

    public string NameOf(SymbolData symbol) => (Reading.Curves is null ? _instrument : null) ?? symbol.Symbol ?? StemOf(Findings.File);

    /// <summary>A file's name without its folder and extensions: prices for data/prices.csv.gz.</summary>
    public static string StemOf(string path) =>
        Path.GetFileNameWithoutExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path);
}
