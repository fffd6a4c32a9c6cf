using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>
/// European calls and puts on the rate itself: the discounted integral of the payoff over the transition density (eq. 5).
/// One density serves all strikes of a maturity, and each maturity is a shard.
/// </summary>
internal sealed class RatePricer
{
    // Of a deviation of the rate, and of sigma.
    private const double Bump = 0.01;
    private const double RateBump = 1e-4;

    private readonly PricingInput _input;
    private readonly RateDiffusion _diffusion;
    private readonly DensityMethod _method;
    private readonly ShortRateModel _model;
    private readonly bool _isAsset;

    /// <exception cref="InputException">A parameter is missing.</exception>
    public RatePricer(ShortRateModel model, PricingInput input)
    {
        (_model, _input, _isAsset) = (model, input, input.Settings.Get(ShortRateSettings.Drift) == PricingDrift.Asset);
        _method = model.MethodOf(input.Settings) is var method && _isAsset && method == DensityMethod.Exact ? DensityMethod.K2 : method;
        _diffusion = DiffusionOf(carry: 0, sigmaFactor: 1);
    }

    private double Spot => _input.Market.Spot;

    public TimeSpan EstimateCost() => TimeSpan.FromMilliseconds(
        (0.2 * _input.Contracts.Count)
        + _input.Contracts.Select(contract => contract.Maturity).Distinct().Sum(years => _method == DensityMethod.Exact ? 1 : 50 * years));

    public IEnumerable<string> Warnings()
    {
        if (!_isAsset && _input.Fit is not null)
        {
            yield return "A fit to history has real-world dynamics, so these prices hold no risk premium. "
                + "For one, move the drift with --param.";
        }

        if (!_isAsset && (Spot > 1 || _input.Contracts.Any(contract => contract.Strike > 1)))
        {
            yield return "The spot and the strikes are rates as decimals, and one is over 1. Give 5% as 0.05.";
        }
    }

    public Computation<IReadOnlyList<Valuation>> Plan()
    {
        var maturities = _input.Contracts.Index().GroupBy(contract => contract.Item.Maturity).ToList();
        return Computation
            .Map(maturities, (group, cancellation) => Value(group.Key, [.. group.Select(contract => contract.Item)], cancellation))
            .Select<IReadOnlyList<Valuation>>(values =>
            [
                .. maturities.SelectMany(group => group).Zip(values.SelectMany(value => value))
                    .OrderBy(pair => pair.First.Index)
                    .Select(pair => pair.Second),
            ]);
    }

    private RateDiffusion DiffusionOf(double carry, double sigmaFactor)
    {
        double? Find(string name) => name == "sigma"
            ? _input.Require(name) * sigmaFactor
            : _input.Parameters.GetValueOrDefault(name)?.Number ?? (_isAsset && name is not ("rho" or "a3") ? 1 : null);
        var own = _model.DiffusionOf(Find);
        return _isAsset ? new RateDiffusion(PowerSum.Of(1, carry), own.Sigma, own.Rho) : own;
    }

    private Valuation[] Value(double years, Contract[] contracts, CancellationToken cancellation)
    {
        Func<Contract, Valuation> value;
        try
        {
            value = years == 0 ? contract => new Valuation { Price = contract.Payoff(Spot) } : Prepare(years, cancellation);
        }
        catch (InputException refusal)
        {
            value = _ => new Valuation { Warning = refusal.Message };
        }

        return Array.ConvertAll(contracts, contract => contract.Exercise == ExerciseStyle.European
            ? value(contract)
            : new Valuation { Warning = $"{_model.Id} prices European payoffs only." });
    }

    private Func<Contract, Valuation> Prepare(double years, CancellationToken cancellation)
    {
        var market = _input.Market.At(years);
        var diffusion = DiffusionOf(market.Carry, 1);
        var centre = Horizon.Of(diffusion, _method, Spot, years, _input.Settings.Find(ShortRateSettings.Substeps), cancellation);
        var mean = _isAsset ? (double?)null : centre.Law.Mean;
        double Price(RateLaw law, Contract contract) => market.Discount(years) * law.MeanPayoff(contract.Sign, contract.Strike);
        if (!_input.WithGreeks || centre.Warning is not null)
        {
            return contract => new Valuation { Price = Price(centre.Law, contract), Forward = mean, Warning = centre.Warning };
        }

        RateLaw[] Both(Func<int, (RateDiffusion Diffusion, double Spot)> bumped) =>
        [
            .. new[] { -1, 1 }.Select(bumped)
                .Select(at => Horizon.Of(at.Diffusion, _method, at.Spot, years, centre.Steps, cancellation).Law),
        ];
        var move = Bump * Math.Min(Math.Sqrt(centre.Law.Variance), _diffusion.IsPositive ? Spot : double.PositiveInfinity);
        var bySpot = Both(side => (diffusion, Spot + (side * move)));
        var bySigma = Both(side => (DiffusionOf(market.Carry, 1 + (side * Bump)), Spot));
        var byCarry = _isAsset ? Both(side => (DiffusionOf(market.Carry + (side * RateBump), 1), Spot)) : [centre.Law, centre.Law];
        return contract =>
        {
            double Slope(RateLaw[] laws, double bump) => (Price(laws[1], contract) - Price(laws[0], contract)) / (2 * bump);
            var (price, delta) = (Price(centre.Law, contract), Slope(bySpot, move));
            var gamma = (Price(bySpot[0], contract) + Price(bySpot[1], contract) - (2 * price)) / (move * move);
            return new Valuation
            {
                Price = price,
                Forward = mean,
                Delta = delta,
                Gamma = gamma,
                Vega = Slope(bySigma, Bump * diffusion.Sigma),

                // By the backward equation.
                Theta = (market.Rate * price) - (diffusion.Drift(Spot) * delta) - (Math.Pow(diffusion.Volatility(Spot), 2) * gamma / 2),
                Rho = Slope(byCarry, RateBump) - (years * price),
            };
        };
    }
}
