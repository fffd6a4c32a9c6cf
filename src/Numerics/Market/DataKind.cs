namespace CalGrid.Numerics.Market;

/// <summary>The kinds of market data that a model can be fitted to.</summary>
public enum DataKind
{
    /// <summary>Closes or returns at regular times.</summary>
    Series,

    /// <summary>Single trades with their times.</summary>
    Trades,

    /// <summary>Option quotes.</summary>
    Quotes,
}
