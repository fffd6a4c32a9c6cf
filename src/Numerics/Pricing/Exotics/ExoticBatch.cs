using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Pricing.Exotics;

/// <summary>Groups exotic contracts that one solve serves, makes a shard of each group, and finds their Greeks by differences.</summary>
internal sealed class ExoticBatch(ExoticEngine engine, PricingInput input) : IPriceBatch
{
    private const int ContractsPerShard = 64;
    private const double LeastDeviation = 1e-6;

    // That of the spot is in deviations to maturity, and those of volatility and time are shares.
    private const double SpotBump = 0.005;
    private const double VolatilityBump = 1e-3;
    private const double TimeBump = 1e-3;
    private const double RateBump = 1e-4;

    private readonly double _volatility = engine.Volatility(input.Market);

    private readonly List<int[]> _groups =
    [
        .. input.Contracts.Index()
            .GroupBy(entry => (entry.Item.Maturity, entry.Item.Exotic! with { SoFar = 0, FixedShare = 0 }), entry => entry.Index)
            .SelectMany(group => group.Chunk(ContractsPerShard)),
    ];

    private ForwardCurve Market => input.Market;

    public TimeSpan EstimateCost() => TimeSpan.FromSeconds((input.WithGreeks ? 5 : 1) * _groups.Sum(group =>
        (4e-3 + (1e-3 * group.Length)) * (1 + ((input.Contracts[group[0]].Exotic!.Dates?.Times.Length ?? 0) / 20.0))));

    public Computation<IReadOnlyList<Valuation>> Plan() => Computation
        .Map(_groups, (group, cancellation) => Value(Array.ConvertAll(group, index => input.Contracts[index]), cancellation))
        .Select<IReadOnlyList<Valuation>>(parts =>
        [
            .. _groups.SelectMany(group => group).Zip(parts.SelectMany(part => part))
                .OrderBy(entry => entry.First).Select(entry => entry.Second),
        ]);

    /// <summary>
    /// Theta from the backward equation, which every contract on a diffusion obeys while it lives. A day that passes then also
    /// adds the spot to an average.
    /// </summary>
    public static double Theta(OptionValue value, ForwardCurve market, double volatility)
    {
        var (spot, rate, dividend) = market.At(0);
        return (rate * value.Price) - ((rate - dividend) * spot * value.Delta) - (0.5 * Math.Pow(volatility * spot, 2) * value.Gamma);
    }

    private Valuation[] Value(Contract[] alike, CancellationToken cancellation)
    {
        var deviation = _volatility * Math.Sqrt(alike[0].Maturity);
        var refusal = deviation < LeastDeviation
            ? "An exotic contract is priced only with some volatility."
            : engine.Refusal(alike[0], Market);
        if (refusal is not null)
        {
            return Array.ConvertAll(alike, _ => new Valuation { Warning = refusal });
        }

        var prices = engine.Solve(alike, Market, cancellation);
        if (!input.WithGreeks)
        {
            return Array.ConvertAll(prices, price => new Valuation { Price = Math.Max(price(Market.Spot), 0) });
        }

        var vegas = Slopes(VolatilityBump, bump => engine.Scaled(1 + bump).Solve(alike, Market, cancellation));
        var rhos = Slopes(RateBump, bump => engine.Solve(alike, Market.WithRatesShifted(bump), cancellation));
        var thetas = alike[0].Kind == ContractKind.Passport ? PassportThetas(alike, cancellation) : null;
        return
        [
            .. alike.Select(
                (contract, index) =>
                {
                    var ladder = SpotLadder.For(contract, Market.Spot, SpotBump * deviation);
                    var value = ladder.Through(rung => prices[index](ladder[rung]));
                    var theta = thetas?[index] ?? Theta(value, Market, _volatility);
                    value = value with
                    {
                        Price = Math.Max(value.Price, 0),
                        Theta = theta,
                        Vega = vegas[index] / _volatility,
                        Rho = rhos[index],
                    };
                    return value.ToValuation() with { Details = DetailsOf(contract) };
                }),
        ];
    }

    // Lipton's equation 37: the holder is short while the account is in credit.
    private static PriceDetails? DetailsOf(Contract contract) =>
        contract.Kind == ContractKind.Passport ? new PriceDetails { BestPosition = contract.Exotic!.SoFar > 0 ? -1 : 1 } : null;

    // The account is a second source of convexity, so the backward equation in the spot alone does not hold.
    private double[] PassportThetas(Contract[] alike, CancellationToken cancellation) => Slopes(TimeBump * alike[0].Maturity, bump =>
        engine.Solve(Array.ConvertAll(alike, contract => contract with { Maturity = contract.Maturity - bump }), Market, cancellation));

    private double[] Slopes(double bump, Func<double, PriceOfSpot[]> solve) =>
        [.. solve(bump).Zip(solve(-bump), (up, down) => (up(Market.Spot) - down(Market.Spot)) / (2 * bump))];
}
