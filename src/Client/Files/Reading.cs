using CalGrid.Numerics.Market;

namespace CalGrid.Client.Files;

/// <summary>What a file holds.</summary>
internal enum FileKind
{
    Series,
    Trades,
    Quotes,

    /// <summary>Yields by date and maturity.</summary>
    Curve,
}

/// <summary>An observation; for quotes, a day and the underlying's price.</summary>
internal sealed record Point(DateTime? Time, double? Value);

/// <summary>The data of one instrument in a file.</summary>
/// <param name="Symbol">Its name in the file; null if the file gives none.</param>
/// <param name="Data">Makes the data, or throws if it lacks something that only a fit needs.</param>
/// <param name="Observations">Values, trades or single options.</param>
/// <param name="Missing">Those that were left out for having no value.</param>
/// <param name="First">The earliest.</param>
internal sealed record SymbolData(string? Symbol, Func<MarketData> Data, int Observations, int Missing, Point? First, Point? Last)
{
    /// <summary>For a history: how the file's rows run.</summary>
    public string? Order { get; init; }

    /// <summary>For quotes.</summary>
    public Chains.ChainSummary? Chain { get; init; }
}

/// <summary>All that reading a file gave.</summary>
internal sealed record Reading(FileKind Kind, int Rows, IReadOnlyList<SymbolData> Symbols, Findings Findings)
{
    /// <summary>For a curve: joins its maturities.</summary>
    public Rates.CurveReader? Curves { get; init; }
}
