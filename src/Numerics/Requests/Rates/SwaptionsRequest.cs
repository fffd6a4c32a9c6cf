using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Prices caps, floors, and European or Bermudan swaptions. Each deal succeeds or fails alone.</summary>
/// <param name="Deals">The deals.</param>
public sealed record SwaptionsRequest(IReadOnlyList<RateDeal> Deals) : CurveRequest<SwaptionsResult>
{
    private const int MostDeals = 20_000;

    /// <summary>Whether to add delta, gamma and vega, which takes five times as long.</summary>
    public bool Greeks { get; init; }

    private ISwaptionModel Pricer => (ISwaptionModel)Catalog.Find(Model!);

    internal override Request Resolve(IDataSource source)
    {
        if (Deals.Count is 0 or > MostDeals)
        {
            throw new InputException($"A batch has from 1 to {MostDeals} deals, but this has {Deals.Count}.");
        }

        var resolved = (SwaptionsRequest)Pin<ISwaptionModel>(source, "price swaptions");
        resolved.Pricer.EstimateCost(resolved.InputOf(source), [], Greeks);
        return resolved with { Deals = [.. Deals.Select((deal, index) => deal with { Row = deal.Row ?? index + 1 })] };
    }

    internal override bool IsLight(IDataSource source) => Pricer.EstimateCost(InputOf(source), Deals, Greeks) <= LongestLightWork;

    internal override IReadOnlyList<WorkItem> Split() =>
        [.. Deals.Select(deal => new WorkItem(Instrument, Model!, source => Plan(InputOf(source), deal)) { Part = deal.Label })];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items)
    {
        var parts = items.Where(item => item.HasAnswer).Select(item => item.Value.To<Part>()).ToList();
        return new SwaptionsResult(Model!, parts.ConvertAll(part => part.Value))
        {
            Instrument = Instrument,
            Version = Version,
            CurveDate = parts.FirstOrDefault()?.CurveDate,
            Warnings = [.. parts.SelectMany(part => part.Warnings).Distinct()],
        };
    }

    private Computation<ItemResult> Plan(CurveInput input, RateDeal deal) => Pricer.Price(input, deal, Greeks)
        .Select(value => new ItemResult { Value = Json.ToElement(new Part(value, Pricer.CurveOf(input).Date, [.. WarningsOf(input)])) });

    internal sealed record Part(DealValue Value, DateOnly? CurveDate, IReadOnlyList<string> Warnings);
}
