using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Models.WeightedPaths;

/// <summary>Prices and hedges contracts on the weighted paths of a fit. The paths move with the forward, and keep their weights.</summary>
internal sealed class WeightedPricer(PathSet set, double[] multipliers, PricingInput input) : IPriceBatch
{
    /// <summary>The regression's cost grows with the square of the contracts, so a larger batch goes without it.</summary>
    public const int MostHedged = 64;

    private const double SecondsPerStep = 3e-8;
    private const double MostYears = 100;
    private const double LeastRSquaredForVega = 0.9;

    private ForwardCurve Market => input.Market;

    private bool WithHedges => input.WithGreeks && input.Contracts.Count <= MostHedged;

    public static IPriceBatch Of(PathSet set, double[] multipliers, PricingInput input) => SplitBatch.Of(
        input,
        contract => contract.Maturity is > 0 and <= MostYears,
        part => new WeightedPricer(set, multipliers, part),
        part => SplitBatch.Of(
            part,
            contract => contract.Maturity == 0,
            expiring => new Pricing.Slices.SliceBatch(new Diffusions.CevPricer(0, 1, 0), expiring),
            remote => new RefusedBatch(remote, _ => "A path to this maturity has too many steps. Check that the maturity is in years.")));

    public TimeSpan EstimateCost()
    {
        var years = input.Contracts.Select(contract => contract.Maturity).Append(set.Benchmarks[^1].Maturity).Max();
        return TimeSpan.FromSeconds(set.Paths * ((years * Maturity.DaysPerYear * SecondsPerStep) + 5e-6 + (1e-8 * input.Contracts.Count)));
    }

    public Computation<IReadOnlyList<Valuation>> Plan()
    {
        var payoffs = new WeightedPayoffs(set, multipliers, input.Contracts, Market);
        return Computation.Map(payoffs.AddedForwards.Length > 0 ? set.Blocks() : [], payoffs.SumShares).Then(shares =>
        {
            double[] means = [.. payoffs.AddedForwards.Select((_, added) => shares.Sum(block => block[added]))];
            return Computation
                .Map(set.Blocks(), (block, cancellation) => payoffs.SumPayoffs(block, means, input.WithGreeks, WithHedges, cancellation))
                .Select<IReadOnlyList<Valuation>>(blocks =>
                {
                    var regression = WithHedges ? Regression(payoffs, blocks) : null;
                    return [.. input.Contracts.Select((_, index) => Value(index, payoffs, blocks, regression))];
                });
        });
    }

    private HedgeRegression Regression(WeightedPayoffs payoffs, IReadOnlyList<PricedBlock> blocks) => new(
        Moments.Sum(blocks.Select(block => (block.Weighted!, 1.0))),
        Moments.Sum(blocks.Select(block => (block.Squared!, 1.0))),
        [.. payoffs.Layout.Penalty.Binding(multipliers), .. new double[payoffs.AddedForwards.Length]]);

    private Valuation Value(int index, WeightedPayoffs payoffs, IReadOnlyList<PricedBlock> blocks, HedgeRegression? regression)
    {
        var (contract, ladder) = (input.Contracts[index], payoffs.Ladder(input.Contracts[index]));
        double Total(Func<PayoffSums, double> part) => blocks.Sum(block => part(block.Payoffs[index]));
        var (discount, mean) = (Market.Discount(contract.Maturity), Total(sums => sums.Legs[input.WithGreeks ? ladder.Own : 0]));
        var variance =
            Total(sums => sums.SquaredSquares - (2 * mean * sums.Squared)) + (mean * mean * blocks.Sum(block => block.SquaredWeights));
        var valuation = new Valuation
        {
            Price = discount * Math.Max(mean, 0),
            StandardError = discount * Math.Sqrt(Math.Max(variance, 0)),
            Warning = Remark(contract, mean),
        };
        if (!input.WithGreeks)
        {
            return valuation;
        }

        var value = ladder.Through(rung => discount * Total(sums => sums.Legs[rung]));
        var dearer = discount * Math.Exp(-WeightedPayoffs.RateMove * contract.Maturity) * Total(sums => sums.Legs[3]);
        valuation = valuation with { Delta = value.Delta, Gamma = value.Gamma, Rho = (dearer - value.Price) / WeightedPayoffs.RateMove };
        return regression is null ? valuation : WithHedge(valuation, regression.Of(index), discount, payoffs);
    }

    private string? Remark(Contract contract, double mean) =>
        RemarkOnSteps(contract) is { } rounding ? rounding
        : mean == 0 && input.WithGreeks ? $"None of the {Text.Count(set.Paths, "path")} pays. Calibrate with more."
        : contract.Maturity > set.Benchmarks[^1].Maturity + 1e-4
            ? "The price is extrapolated: after the last expiry the paths are the prior's."
        : set.Prior.Clock().Remark(contract);

    // At an expiry the weights have made up for the rounding.
    private string? RemarkOnSteps(Contract contract) =>
        contract.Kind == ContractKind.ForwardStart ? set.Prior.RemarkOnSteps(contract.Exotic!.Dates!.Times[0], contract.Maturity)
        : set.Benchmarks.Any(own => Math.Abs(own.Maturity - contract.Maturity) < 1e-4) ? null
        : set.Prior.RemarkOnSteps(0, contract.Maturity);

    // Vega is that of the hedge: the change when the volatility of every benchmark rises alike. It misses what the hedge misses.
    private Valuation WithHedge(Valuation valuation, ScenarioValue value, double discount, WeightedPayoffs payoffs)
    {
        HedgePosition Position(string instrument, double strike, double maturity, double slope) =>
            new(
                instrument,
                Math.Round(strike * Market.Forward(maturity), 8),
                maturity,
                discount * slope / (Market.Forward(maturity) * Market.Discount(maturity)));
        var options = set
            .Benchmarks.Zip(value.Hedges, (own, slope) => Position(Json.NameOf(own.Type()), own.Strike, own.Maturity, slope))
            .ToList();
        var forwards = payoffs
            .Layout.Dates.Zip(value.Hedges.Skip(options.Count))
            .Concat(payoffs.AddedForwards.Zip(value.Hedges.Skip(payoffs.Layout.Width)))
            .Select(forward => Position("forward", 1, forward.First, forward.Second));
        var vega = options.Zip(set.Benchmarks, (hedge, own) =>
            hedge.Amount * Black.Value(new Contract(hedge.Strike, own.Maturity, own.Type()), Market.At(own.Maturity), own.Volatility).Vega);
        var isHedged = value.RSquared >= LeastRSquaredForVega;
        return valuation with
        {
            StandardError = discount * value.StandardError,
            Vega = isHedged ? vega.Sum() : null,
            Warning = valuation.Warning
                ?? (isHedged ? null : "There is no vega: it is that of the hedges, and they explain too little of this payoff."),
            Details = new PriceDetails { RSquared = value.RSquared, Hedges = [.. options, .. forwards] },
        };
    }
}
