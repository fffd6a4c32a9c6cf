using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Subordinated;

/// <summary>
/// A price in trading time (eq. 21): the mean, over the number k of trades before maturity, of an option that lives for k trades
/// with the volatility sigma1 and the rates divided by the intensity. For an American option this is an approximation, in
/// which the holder knows k in advance.
/// </summary>
internal abstract record TradingTimePricer(double Sigma1, double Intensity) : SlicePricer
{
    public sealed override double Volatility => Sigma1 * Math.Sqrt(Intensity);

    protected sealed override SlicePricer Scaled(double factor) => this with { Sigma1 = Sigma1 * factor };

    protected override string? Check(Slice slice) => Growth(slice) <= 1
        ? null
        : $"The rate for one trade, the yearly rate over the intensity, is {-Growth(slice):G3}: too far below 0. Raise the intensity.";

    protected sealed override SliceCost CostOfPass(Slice slice)
    {
        var terms = Counts(Intensity * slice.Maturity, Growth(slice)).ConvertAll(count => CostOfTerm(count.Trades, slice.IsAmerican));
        return new(terms.Sum(term => term.Shared), terms.Sum(term => term.PerContract), terms.Count);
    }

    protected sealed override OptionValue[] Pass(Slice slice, CancellationToken cancellation)
    {
        var market = new FlatMarket(slice.Market.Spot, slice.Market.Rate / Intensity, slice.Market.Dividend / Intensity);
        var sums = new OptionValue[slice.Contracts.Length];
        foreach (var count in Counts(Intensity * slice.Maturity, Growth(slice)).Where(count => count.Term % slice.Parts == slice.Part))
        {
            cancellation.ThrowIfCancellationRequested();
            var contracts = Array.ConvertAll(slice.Contracts, contract => contract with { Maturity = count.Trades });
            var inTrades = slice with { Market = market, Contracts = contracts };
            var terms = count.Trades == 0 ? WithoutVolatility(inTrades) : Term(inTrades, cancellation);
            for (var index = 0; index < sums.Length; index++)
            {
                // Calendar time enters through the weights alone.
                sums[index] += (count.Weight * terms[index]) with { Theta = -Intensity * count.Slope * terms[index].Price };
            }
        }

        return sums;
    }

    protected abstract List<TradeCount> Counts(double expected, double growth);

    protected abstract SliceCost CostOfTerm(int trades, bool isAmerican);

    /// <summary>Values a slice whose maturity is a positive number of trades, and whose rates are for one trade.</summary>
    protected abstract OptionValue[] Term(Slice slice, CancellationToken cancellation);

    private double Growth(Slice slice) => Math.Max(-Math.Min(slice.Market.Rate, slice.Market.Dividend), 0) / Intensity;
}
