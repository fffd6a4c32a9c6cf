using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Lattices;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Pricing.Quotes;

/// <summary>A quote as a fit sees it: a contract, the market of its maturity, and one price.</summary>
/// <param name="Bid">Null, like <paramref name="Ask"/>, unless the quote is two-sided.</param>
internal sealed record MarketQuote(Contract Contract, FlatMarket Market, double Price, double? Bid = null, double? Ask = null)
{
    // Without a floor, a quote far in the wings would count thousands of times more than one at the money.
    private const double LeastVegaShare = 0.01;

    /// <summary>The implied volatility, once <see cref="QuoteSet.ForEachDay"/> has found it; null for a price without time value.</summary>
    public double? Volatility { get; init; }

    public double Forward => Market.Forward(Contract.Maturity);

    public PriceBounds Bounds => PriceBounds.Of(Contract, Market);

    /// <summary>What a price error is divided by to make it one in volatility.</summary>
    public double FlooredVega => Math.Max(
        Black.Value(Contract, Market, Volatility ?? 0).Vega,
        LeastVegaShare * (Market.Spot * Math.Sqrt(Contract.Maturity) * StandardNormal.Density(0)));

    /// <summary>The European option of the same implied volatility.</summary>
    public MarketQuote AsEuropean()
    {
        var price = Contract.Exercise == ExerciseStyle.European ? Price : Black.Price(Contract, Market, Volatility ?? 0);
        var european = Contract with { Exercise = ExerciseStyle.European };
        return this with { Contract = european, Price = price, Bid = Bid + (price - Price), Ask = Ask + (price - Price) };
    }

    /// <summary>Null for a quote that has expired, or gives no price.</summary>
    public static MarketQuote? Of(Quote quote, ForwardCurve curve, ExerciseStyle? exercise)
    {
        if (quote.Maturity <= 0 || quote.IsCrossed)
        {
            return null;
        }

        if (quote.Exercise == ExerciseStyle.Bermudan)
        {
            throw new InputException($"Quotes are European or American, but that of the strike {quote.Strike:G8} is Bermudan.");
        }

        var market = curve.At(quote.Maturity);
        var type = quote.Type ?? (quote.Strike >= market.Forward(quote.Maturity) ? OptionType.Call : OptionType.Put);
        var contract = new Contract(quote.Strike, quote.Maturity, type, exercise ?? quote.Exercise);
        return quote switch
        {
            { Mid: { } mid, IsTwoSided: true } => new(contract, market, mid, quote.Bid, quote.Ask),
            { Mid: { } price } => new(contract, market, price),

            // Beside an empty bid, a vendor's volatility is a guess.
            { ImpliedVolatility: > 0 and { } volatility, Bid: null, Ask: null } =>
                new(contract, market, EarlyExercise.BlackScholesPrice(contract, market, volatility)),
            _ => null,
        };
    }
}
