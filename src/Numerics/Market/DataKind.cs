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

    /// <summary>Interest rates by maturity, on one date or many.</summary>
    Curve,

    /// <summary>Quotes of caps and swaptions.</summary>
    RateQuotes,
}
