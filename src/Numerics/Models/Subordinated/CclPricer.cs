using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Lattices;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Subordinated;

/// <summary>Chang, Chang and Lim's Poisson sum of Black-Scholes prices (eq. 28), to which BIN converges.</summary>
internal sealed record CclPricer(double Sigma1, double Intensity, int Steps) : TradingTimePricer(Sigma1, Intensity)
{
    private const double MostTrades = 1e9;

    private EarlyExercise EarlyExercise => new(Sigma1, 1, Steps);

    protected override string? Check(Slice slice) => Intensity * slice.Maturity <= MostTrades
        ? base.Check(slice)
        : "With over a billion trades expected, the model is Black-Scholes. Use that, with sigma = sigma1 * sqrt(intensity).";

    protected override List<TradeCount> Counts(double expected, double growth) => Arrivals.Poisson(expected, growth);

    protected override SliceCost CostOfTerm(int trades, bool isAmerican) =>
        isAmerican ? new(EarlyExercise.Seconds, EarlyExercise.Seconds) : new(2e-7, 1e-7);

    protected override OptionValue[] Term(Slice slice, CancellationToken cancellation)
    {
        var (market, trades) = (slice.Market, slice.Maturity);
        var (forward, discount, deviation) = (market.Forward(trades), market.Discount(trades), Sigma1 * Math.Sqrt(trades));
        var european = Array.ConvertAll(slice.Contracts, contract => slice.WithGreeks
            ? Black.Value(contract, market, Sigma1)
            : new OptionValue(discount * Black.Undiscounted(contract.Sign, forward, contract.Strike, deviation)));
        return slice.IsAmerican ? EarlyExercise.Value(slice.Contracts, market, european, slice.WithGreeks, cancellation) : european;
    }
}
