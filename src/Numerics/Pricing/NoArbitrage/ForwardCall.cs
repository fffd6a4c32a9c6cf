using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Quotes;

namespace CalGrid.Numerics.Pricing.NoArbitrage;

/// <summary>A call in forward units: the strike over the forward, and the prices over the discounted forward.</summary>
internal readonly record struct ForwardCall(double Maturity, double Strike, double Bid, double Ask)
{
    public double Mid => (Bid + Ask) / 2;

    public double Intrinsic => Math.Max(1 - Strike, 0);

    /// <summary>What 1 in forward units is worth at the quote's maturity.</summary>
    public static double UnitOf(MarketQuote quote) => quote.Forward * quote.Market.Discount(quote.Contract.Maturity);

    /// <summary>By parity a put is a call less the forward.</summary>
    public static ForwardCall Of(MarketQuote quote)
    {
        var strike = quote.Contract.Strike / quote.Forward;
        double AsCall(double? price) => ((price ?? quote.Price) / UnitOf(quote)) + (quote.Contract.Type == OptionType.Put ? 1 - strike : 0);
        return new ForwardCall(quote.Contract.Maturity, strike, AsCall(quote.Bid), AsCall(quote.Ask));
    }
}
