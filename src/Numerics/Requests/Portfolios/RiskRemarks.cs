using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Requests;

/// <summary>What the user should know about the inputs of a <see cref="RiskRequest"/>.</summary>
internal static class RiskRemarks
{
    private const int MostDaysApart = 7;

    /// <param name="markets">Those of the options, each with its fit.</param>
    public static IEnumerable<string> OnMarkets(RiskRequest request, List<(MarketOverrides Given, Fit? Fit)> markets) =>
    [
        .. markets.Where(market => market is { Given: { Rate: null, Curve: null }, Fit: null or { Curve: null } })
            .Take(1).Select(_ => "No rate is given, so 0 is used. Give one with --rate."),
        .. markets.SelectMany(market => market.Given.Warnings).Distinct(),
        .. DiscountCurve.Staleness(request.Curve?.Date, request.ValuationDate),
    ];

    public static IEnumerable<string> OnMethod(RiskRequest request, bool isSimulated)
    {
        if (isSimulated)
        {
            yield return "Some options are priced by simulation, whose noise the intervals leave out. Another --seed shows its size.";
        }

        var isJoint = request.Components is not null || request.Histories.Count > 0;
        if (isJoint && request.Trade.ExceptBy(request.Positions.Select(held => held.Instrument), added => added.Instrument).Any())
        {
            yield return "The trade brings new instruments into the covariance, which may change the book's own risk.";
        }
    }

    public static IEnumerable<string> OnFits(List<Fit> fits)
    {
        foreach (var caveat in fits.SelectMany(fit => fit.Caveats))
        {
            yield return caveat;
        }

        if ((fits.MinBy(fit => fit.AsOf), fits.MaxBy(fit => fit.AsOf)) is ({ AsOf: { } earliest } old, { AsOf: { } latest })
            && (latest - earliest).TotalDays > MostDaysApart)
        {
            yield return $"The fits are of different days: that of '{old.Instrument}' ends on {earliest:yyyy-MM-dd}, and another on "
                + $"{latest:yyyy-MM-dd}.";
        }
    }
}
