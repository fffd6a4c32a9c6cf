using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Quotes;

namespace CalGrid.Numerics.Pricing.NoArbitrage;

/// <summary>The screen's findings on one day of a chain, with no quote left out that has a price.</summary>
/// <param name="Tested">The quotes that the test holds for.</param>
/// <param name="ArbitrageFree">Null if nothing could be tested; <paramref name="Reason"/> then says why.</param>
/// <param name="Violations">The offending quotes, worst first.</param>
internal sealed record ChainScreen(DateOnly? Date, int Tested, bool? ArbitrageFree, IReadOnlyList<Arbitrage> Violations, string? Reason)
{
    /// <summary>The least change of prices that removes the violations.</summary>
    public IReadOnlyList<Repair> Repairs { get; init; } = [];

    /// <param name="scope">What the repair is to remove.</param>
    public static ChainScreen Of(IReadOnlyList<Quote> day, MarketOverrides market, RepairScope scope, CancellationToken cancellation)
    {
        try
        {
            var curve = ImpliedCurve.Of(day, market).Curve;
            List<MarketQuote> quotes = [.. day.Select(quote => MarketQuote.Of(quote, curve, market.Exercise)).OfType<MarketQuote>()];
            var (tested, found) = (quotes.Count(ArbitrageScreen.Tests), ArbitrageScreen.Run(quotes));
            return tested == 0
                ? new(day[0].Date, 0, null, [], "No quote has both a price and European exercise.")
                : new(day[0].Date, tested, found.Count == 0, found, null) { Repairs = QuoteRepair.Find(quotes, scope, cancellation) };
        }
        catch (InputException refusal)
        {
            return new(day[0].Date, 0, null, [], refusal.Message);
        }
    }
}
