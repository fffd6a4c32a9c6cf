using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Pricing.Quotes;

/// <summary>Which options of a chain are used.</summary>
internal enum QuoteSide
{
    Both,
    Calls,
    Puts,

    /// <summary>Out of the money: puts below the forward, and calls from it upwards.</summary>
    Otm,
}

/// <summary>The filters of Chang, Chang and Tian (section III.B), and a few more, as settings that every quote model shares.</summary>
internal static class QuoteFilter
{
    public const string Bounds = "bounds";

    // The paper drops quotes under 3/8 with the index near 460. On a cheaper underlying the threshold shrinks in proportion.
    private const double PaperLeastPrice = 0.375;
    private const double PaperSpot = 460;

    // Published tables round their maturities, so a week may be a hair under 7 / 365.
    private const double DaySlack = 0.05;

    private static readonly Setting<double> MinDays = Setting.Number("min-days", 7, 0, 1e5, "Drop quotes with fewer days to expiry.");
    private static readonly Setting<double> MaxDays = Setting.Number("max-days", null, 0, 1e5, "Drop quotes with more days to expiry.");

    private static readonly Setting<double> MinPrice = Setting.Number(
        "min-price", null, 0, 1e12, "Drop cheaper quotes. By default 0.375, and less in proportion for a spot under 460.");

    private static readonly Setting<double> DeepPrice = Setting.Number(
        "deep-price", 0.1, 0, 1e6, "Drop quotes in the money that cost this share of the spot, or more.");

    private static readonly Setting<double> MaxMoneyness = Setting.Number(
        "max-moneyness", null, 0, 1e6, "Drop strikes that are further from the forward than this share of it.");

    private static readonly Setting<QuoteSide> Side = Setting.Choice(
        "side", QuoteSide.Both, "The options to fit; otm is out of the money.");

    public static IReadOnlyList<Setting> Settings { get; } = [MinDays, MaxDays, MinPrice, DeepPrice, MaxMoneyness, Side];

    /// <summary>The filters in the order in which they run; a quote is counted under the first that removes it.</summary>
    public static IReadOnlyList<(string Name, Func<MarketQuote, bool> Removes)> Rules(SettingValues settings, ForwardCurve curve)
    {
        var (leastDays, mostDays) = (settings.Get(MinDays), settings.Find(MaxDays));
        var leastPrice = settings.Find(MinPrice) ?? (PaperLeastPrice * Math.Min(curve.Spot / PaperSpot, 1));
        var deepPrice = settings.Get(DeepPrice) * curve.Spot;
        var (widest, side) = (settings.Find(MaxMoneyness), settings.Get(Side));
        return
        [
            (MinDays.Name, quote => quote.Contract.Maturity * Maturity.DaysPerYear < leastDays - DaySlack),
            (MaxDays.Name, quote => quote.Contract.Maturity * Maturity.DaysPerYear > mostDays + DaySlack),
            (Side.Name, quote => !IsOnSide(quote, side)),
            (MaxMoneyness.Name, quote => Math.Abs((quote.Contract.Strike / quote.Forward) - 1) > widest),

            // A quote whose whole spread is an arbitrage is named even if a later filter would have dropped it in silence.
            (Bounds, quote => (quote.Ask ?? quote.Price) < quote.Bounds.Lower || (quote.Bid ?? quote.Price) > quote.Bounds.Upper),
            (MinPrice.Name, quote => quote.Price < leastPrice),
            (DeepPrice.Name, quote => quote.Price >= deepPrice && quote.Contract.Payoff(quote.Forward) > 0),
            (Bounds, quote => quote.Price < quote.Bounds.Lower || quote.Price >= quote.Bounds.Upper),
        ];
    }

    private static bool IsOnSide(MarketQuote quote, QuoteSide side) => side switch
    {
        QuoteSide.Calls => quote.Contract.Type == OptionType.Call,
        QuoteSide.Puts => quote.Contract.Type == OptionType.Put,
        QuoteSide.Otm => quote.Contract.Type == OptionType.Call == quote.Contract.Strike >= quote.Forward,
        _ => true,
    };
}
