using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Simulation.Exotics;

/// <summary>Prices contracts that depend on the path by simulation, with Greeks by differences on common random numbers.</summary>
internal sealed class ExoticSimulation(ExoticPaths paths, PricingInput input) : IPriceBatch
{
    private const double MostStepsPerPath = 1e5;

    // That of the spot is in deviations to maturity. A barrier's payoff jumps, so smaller moves would measure mostly noise.
    private const double SpotMove = 0.1;
    private const double VolatilityMove = 0.03;
    private const double RateMove = 0.005;

    private readonly Dictionary<(double Spot, double Rate, double Maturity, double Factor), PathProcess> _processes = [];
    private readonly double? _target = input.Settings.Find(MonteCarloSettings.TargetError);
    private readonly bool _withGreeks = input.WithGreeks && input.Settings.Get(MonteCarloSettings.Greeks);
    private readonly ForwardCurve _dearer = input.Market.WithRatesShifted(RateMove);

    private ForwardCurve Market => input.Market;

    private int Legs => _withGreeks ? 5 : 1;

    public TimeSpan EstimateCost()
    {
        var steps = input.Contracts.Select(contract => (contract.Maturity, contract.Exotic!.Dates)).Distinct()
            .Sum(watch => Math.Max(watch.Maturity * (paths.Clock.StepsPerYear ?? Maturity.DaysPerYear), 64));
        var count = _target is null ? input.Settings.Get(MonteCarloSettings.Paths) : MonteCarlo.MostPathsForTarget / 100;
        return TimeSpan.FromSeconds(Math.Min(1e9, count * Legs * ((steps * paths.SecondsPerMove) + (1e-8 * input.Contracts.Count))));
    }

    public Computation<IReadOnlyList<Valuation>> Plan()
    {
        List<Claim> claims = [.. input.Contracts.Where(contract => !IsTooLong(contract)).SelectMany(Claims)];
        var count = _target is null ? input.Settings.Get(MonteCarloSettings.Paths) : MonteCarlo.PilotPaths;
        return MonteCarlo.Evaluate(claims, count, input.Seed).Select<IReadOnlyList<Valuation>>(values =>
        {
            var simulated = new Queue<ClaimValue[]>(values.Chunk(Legs));
            var refused = new Valuation { Warning = "A path to this maturity has too many steps. Check that the maturity is in years." };
            return [.. input.Contracts.Select(contract => IsTooLong(contract) ? refused : Value(contract, simulated.Dequeue()))];
        });
    }

    private bool IsTooLong(Contract contract) => contract.Maturity * (paths.Clock.StepsPerYear ?? Maturity.DaysPerYear) > MostStepsPerPath;

    private SpotLadder Ladder(Contract contract) =>
        SpotLadder.For(contract, Market.Spot, Math.Max(SpotMove * paths.Volatility * Math.Sqrt(contract.Maturity), 1e-6));

    // The legs are the three rungs of the spot, a higher volatility and a higher rate; without Greeks, today's spot alone.
    private IEnumerable<Claim> Claims(Contract contract)
    {
        var (watch, ladder) = (Watch.Of(contract, paths.Clock), Ladder(contract));
        Claim At(ForwardCurve market, double factor = 1) => new(Process(market, contract.Maturity, factor), 0, 0, 0, 0)
        {
            Path = new PathClaim(contract, watch, market, paths.Clock.TimePerYear),
        };

        var price = At(Market) with { IsPrice = true, TargetError = _target / Market.Discount(contract.Maturity) };
        Claim Rung(int rung) => rung == ladder.Own ? price : At(Market with { Spot = ladder[rung] });
        return _withGreeks ? [Rung(0), Rung(1), Rung(2), At(Market, 1 + VolatilityMove), At(_dearer)] : [price];
    }

    private PathProcess Process(ForwardCurve market, double maturity, double factor)
    {
        var key = (paths.DependsOnSpot ? market.Spot : 0, market.Rate(maturity), maturity, factor);
        return _processes.TryGetValue(key, out var process) ? process : _processes[key] = paths.Create(market, maturity, factor);
    }

    private Valuation Value(Contract contract, ClaimValue[] legs)
    {
        var (ladder, discount) = (Ladder(contract), Market.Discount(contract.Maturity));
        var price = legs[_withGreeks ? ladder.Own : 0];
        var valuation = new Valuation
        {
            Price = discount * Math.Max(price.Mean, 0),
            StandardError = discount * price.StandardError,
            Warning = string.Join(' ', Remarks(contract, price, legs).OfType<string>()) is { Length: > 0 } remarks ? remarks : null,
        };
        if (!_withGreeks)
        {
            return valuation;
        }

        static double? Known(double value) => double.IsFinite(value) ? value + 0.0 : null;
        var value = ladder.Through(rung => discount * legs[rung].Mean);
        var (wilder, dearer) = (legs[3], legs[4]);
        return valuation with
        {
            Delta = Known(value.Delta),
            Gamma = Known(value.Gamma),
            Vega = Known(discount * (wilder.Mean - price.Mean) * Math.Sqrt(contract.Maturity) / (wilder.Deviation - price.Deviation)),
            Theta = paths.Clock.IsContinuous ? Known(ExoticBatch.Theta(value, Market, paths.Volatility)) : null,
            Rho = Known(((_dearer.Discount(contract.Maturity) * dearer.Mean) - value.Price) / RateMove),
        };
    }

    private string?[] Remarks(Contract contract, ClaimValue price, ClaimValue[] legs) =>
    [
        paths.Clock.Remark(contract),
        price.StandardError == 0 ? $"All of the {Text.Count(price.Paths, "path")} pay the same." : null,
        price.StandardError * Market.Discount(contract.Maturity) > _target * (1 + 1e-9)
            ? $"The target error is not reached with {Text.Count(price.Paths, "path")}, the most that a target may use."
            : null,
        _withGreeks && !paths.Clock.IsContinuous ? "This model gives no theta for an exotic contract." : null,
        Array.Find(legs, leg => leg.Refusal is not null) is { } refused ? $"A Greek is missing. In its scenario: {refused.Refusal}" : null,
    ];
}
