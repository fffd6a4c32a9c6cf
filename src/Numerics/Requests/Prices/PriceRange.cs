using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Requests;

/// <summary>How far the models of one request disagree about one contract: its model risk.</summary>
/// <param name="Contract">The contract's number in the request, from 1.</param>
/// <param name="Strike">The strike.</param>
/// <param name="Maturity">The maturity in years.</param>
/// <param name="Type">Call or put.</param>
/// <param name="Prices">The price by model, for those that gave one.</param>
public sealed record PriceRange(int Contract, double Strike, double Maturity, OptionType Type, IReadOnlyDictionary<string, double> Prices)
{
    /// <summary>The lowest price.</summary>
    public double Lowest => Prices.Values.Min();

    /// <summary>The highest price.</summary>
    public double Highest => Prices.Values.Max();

    /// <summary>The highest price less the lowest.</summary>
    public double Range => Highest - Lowest;

    /// <summary>One for each contract that at least two models price.</summary>
    /// <param name="prices">By model, and then by contract.</param>
    internal static IEnumerable<PriceRange> Of(IReadOnlyList<OptionPrice> prices, int contracts) =>
        from index in Enumerable.Range(0, prices.Count > contracts ? contracts : 0)
        let rivals = Enumerable.Range(0, prices.Count / contracts).Select(model => prices[(model * contracts) + index])
        let priced = rivals.Where(price => price.Price is not null).ToDictionary(price => price.Model, price => price.Price!.Value)
        where priced.Count > 1
        select new PriceRange(index + 1, prices[index].Strike, prices[index].Maturity, prices[index].Type, priced);
}
