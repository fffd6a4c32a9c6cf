using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>What a user is told beside one model's prices.</summary>
internal sealed record PriceRemarks(PriceRequest Request, PricingInput Input, DateOnly? ValuationDate)
{
    private const int MostReasonsListed = 10;

    public string? NoteOn(int index, Valuation valuation, double? volatility, ForwardCurve market) =>
        (valuation.Price, volatility, Input.Contracts[index]) switch
        {
            (not null, null, _) when valuation.Forward <= 0 =>
                $"{valuation.Warning} The mean rate is not positive, so there is no implied volatility.".TrimStart(),
            ({ } price, null, { Exotic: null } plain) =>
                $"{valuation.Warning} {ImpliedVolatility.WhyNone(plain, market, price)}".TrimStart(),
            (not null, null, var exotic) when ExoticVolatility.IsDefined(exotic) =>
                $"{valuation.Warning} No volatility gives this price.".TrimStart(),
            _ => valuation.Warning,
        };

    // One line for each distinct note, naming the first contract that it concerns.
    public IEnumerable<string> Summarise(IEnumerable<string?> notes)
    {
        if (notes.All(note => note is null))
        {
            yield break;
        }

        var groups = notes.Index().Where(note => note.Item is not null).GroupBy(note => note.Item, note => note.Index).ToList();
        foreach (var group in groups.Take(MostReasonsListed))
        {
            var others = group.Count() > 1 ? $" and {group.Count() - 1} more" : "";
            yield return $"{Input.Contracts[group.First()]}{others}: {group.Key}";
        }

        if (groups.Count > MostReasonsListed)
        {
            var rest = groups.Skip(MostReasonsListed).Sum(group => group.Count());
            yield return $"For {Text.Count(rest, "more contract")}, see the warning beside each in --json or --out.";
        }
    }

    public IEnumerable<string> MarketWarnings()
    {
        if (Request is { Rate: null, Curve: null } && Input.Fit?.Curve is null)
        {
            yield return "No rate is given, so 0 is used. Give one with --rate.";
        }

        foreach (var warning in DiscountCurve.Staleness(Request.Curve?.Date, ValuationDate))
        {
            yield return warning;
        }

        if (Input.Contracts.Any(contract => contract.Exotic is not null && !ExoticVolatility.IsDefined(contract)))
        {
            yield return "Barrier and digital options, and lookbacks with dates, have no implied volatility.";
        }

        foreach (var caveat in Input.Fit?.Caveats ?? [])
        {
            yield return caveat;
        }
    }
}
