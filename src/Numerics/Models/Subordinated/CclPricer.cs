using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Lattices;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Subordinated;

/// <summary>Chang, Chang and Lim's Poisson sum of Black-Scholes prices (eq. 28), to which BIN converges.</summary>
internal sealed record CclPricer(double Sigma1, double Intensity, int Steps) : TradingTimePricer(Sigma1, Intensity)
{
    private const double MostTrades = 1e9;

    protected override string? Check(Slice slice) => Intensity * slice.Maturity <= MostTrades
        ? base.Check(slice)
        : "With over a billion trades expected, the model is Black-Scholes. Use that, with sigma = sigma1 * sqrt(intensity).";

    protected override List<TradeCount> Counts(double expected, double growth) => Arrivals.Poisson(expected, growth);

    protected override SliceCost CostOfTerm(int trades, bool isAmerican) =>
        new(1e-7, isAmerican ? new EarlyExercise(Sigma1, 1, Steps).Seconds : 1e-7);

    protected override Func<Contract, OptionValue> PricerOfTerm(int trades, FlatMarket market, Slice slice, CancellationToken cancellation)
    {
        var earlyExercise = new EarlyExercise(Sigma1, 1, Steps);
        var (forward, discount, deviation) = (market.Forward(trades), market.Discount(trades), Sigma1 * Math.Sqrt(trades));
        return contract =>
        {
            var european = slice.WithGreeks
                ? Black.Value(contract, market, Sigma1)
                : new OptionValue(discount * Black.Undiscounted(contract.Sign, forward, contract.Strike, deviation));
            return earlyExercise.Value(contract, market, european, cancellation);
        };
    }
}
