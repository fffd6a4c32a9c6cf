using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>The observations of one instrument. Immutable, and checked when built.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(Series), "series")]
[JsonDerivedType(typeof(QuoteChain), "quotes")]
[JsonDerivedType(typeof(Trades), "trades")]
[JsonDerivedType(typeof(YieldCurves), "curve")]
[JsonDerivedType(typeof(RateQuotes), "rate-quotes")]
public abstract class MarketData
{
    private protected MarketData()
    {
    }

    internal abstract DataKind Kind { get; }
}
