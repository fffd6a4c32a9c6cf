using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Pricing.NoArbitrage;

/// <summary>Which static arbitrage is taken out of quotes before a fit.</summary>
internal enum RepairScope
{
    None,

    /// <summary>That which could be traded at the bids and asks.</summary>
    Tradable,

    /// <summary>Also that between the middles of the spreads.</summary>
    All,
}

/// <summary>A price that a repair changed.</summary>
/// <param name="Quote">Its place among the quotes.</param>
internal sealed record Repair(
    int Quote,
    double Strike,
    double Maturity,
    OptionType Type,
    double Quoted,
    double Repaired,
    bool InsideSpread);

/// <summary>
/// Applies the <see cref="RepairProgramme"/> to quotes. Like the screen, it leaves out those for which early exercise pays.
/// </summary>
internal static class QuoteRepair
{
    // As a share of the forward.
    private const double LeastChange = 1e-10;

    public static Setting<RepairScope> Scope { get; } =
        Setting.Choice("repair", RepairScope.Tradable, "The static arbitrage that is taken out of the quotes before the fit.");

    public static IReadOnlyList<Repair> Find(IReadOnlyList<MarketQuote> quotes, RepairScope scope, CancellationToken cancellation)
    {
        var tested = quotes.Index().Where(entry => ArbitrageScreen.Tests(entry.Item)).ToList();
        if (scope == RepairScope.None || tested.Count == 0)
        {
            return [];
        }

        var calls = tested.ConvertAll(entry => ForwardCall.Of(entry.Item));
        var prices = scope == RepairScope.All
            ? RepairProgramme.NearestPrices(calls, cancellation)
            : RepairProgramme.WidenSpreads(calls, cancellation).Zip(calls, NewEnd);
        return
        [
            .. from change in tested.Zip(calls, prices)
               where Math.Abs(change.Third - change.Second.Mid) > LeastChange
               let quote = change.First.Item
               let price = Math.Max(quote.Price + ((change.Third - change.Second.Mid) * ForwardCall.UnitOf(quote)), 0)
               let isInside = Math.Abs(change.Third - change.Second.Mid) <= change.Second.Ask - change.Second.Mid + LeastChange
               select new Repair(
                   change.First.Index, quote.Contract.Strike, quote.Contract.Maturity, quote.Contract.Type, quote.Price, price, isInside),
        ];
    }

    /// <summary>The quotes at their repaired prices, with spreads that reach those.</summary>
    public static IReadOnlyList<MarketQuote> Apply(IReadOnlyList<MarketQuote> quotes, IEnumerable<Repair> repairs)
    {
        MarketQuote[] repaired = [.. quotes];
        foreach (var repair in repairs)
        {
            var (quote, price) = (quotes[repair.Quote], repair.Repaired);
            repaired[repair.Quote] = quote with
            {
                Price = price,
                Bid = quote.Bid > price ? price : quote.Bid,
                Ask = quote.Ask < price ? price : quote.Ask,
                Volatility = ImpliedVolatility.Of(quote.Contract, quote.Market, price),
            };
        }

        return repaired;
    }

    /// <summary>What was done, in a sentence; null if nothing.</summary>
    public static string? Account(IReadOnlyList<Repair> repairs)
    {
        if (repairs.MaxBy(repair => Math.Abs(repair.Repaired - repair.Quoted)) is not { } most)
        {
            return null;
        }

        return $"The repair moves {Text.Count(repairs.Count, "price")}, {repairs.Count(repair => !repair.InsideSpread)} beyond the spread; "
            + $"most of all {new Contract(most.Strike, most.Maturity, most.Type)}, from {most.Quoted:G6} to {most.Repaired:G6}.";
    }

    private static double NewEnd(ForwardCall widened, ForwardCall quoted) =>
        widened.Ask > quoted.Ask + LeastChange ? widened.Ask : widened.Bid < quoted.Bid - LeastChange ? widened.Bid : quoted.Mid;
}
