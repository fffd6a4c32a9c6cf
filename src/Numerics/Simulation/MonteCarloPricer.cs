using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation.Exotics;

namespace CalGrid.Numerics.Simulation;

/// <summary>A model under a martingale measure: processes of ln(price / forward), whose exponential has mean 1.</summary>
/// <param name="Create">Gives the process for a yearly carry (rate less dividend yield) and a factor on the size of all moves.</param>
/// <param name="TimePerYear">A year on the clock of the processes.</param>
/// <param name="MovesPerYear">About how many steps or events a path has in a year.</param>
/// <param name="Volatility">About the yearly volatility. It sizes the move of the spot for gamma.</param>
internal sealed record PricingPaths(Func<double, double, PathProcess> Create, double TimePerYear, double MovesPerYear, double Volatility)
{
    /// <summary>False if the carry leaves the process alone, so that all maturities and rho can share its paths.</summary>
    public bool DependsOnCarry { get; init; }

    /// <summary>
    /// The spacing of the log prices, if they lie on a lattice. Gamma is measured over at least this, or it would be spiky.
    /// </summary>
    public double LatticeStep { get; init; }

    /// <summary>About what one step or event of one path costs.</summary>
    public double SecondsPerMove { get; init; } = 3e-8;

    /// <summary>Prices European options, and the contracts of <see cref="ExoticPaths.Kinds"/> on the model's own steps.</summary>
    public IPriceBatch Batch(PricingInput input)
    {
        var exotic = new ExoticPaths(
            (market, maturity, factor) => Create(market.At(maturity).Carry, factor), new(TimePerYear, MovesPerYear, false), Volatility)
        {
            SecondsPerMove = SecondsPerMove,
        };
        return SplitBatch.Of(
            input,
            contract => contract.Exotic is not null,
            part => new ExoticSimulation(exotic, part),
            part => new MonteCarloPricer(this, part));
    }
}

/// <summary>Prices European options by simulation, with Greeks by differences on common random numbers.</summary>
internal sealed class MonteCarloPricer(PricingPaths paths, PricingInput input) : IPriceBatch
{
    private const int ContractsPerRun = 4096;
    private const double MostMovesPerPath = 1e6;
    private const double SecondsPerPayoff = 5e-10;

    // Smaller moves add noise, and larger ones bias. That of the spot is in standard deviations, and that of time a share of it.
    private const double SpotMove = 0.2;
    private const double TimeMove = 0.05;
    private const double VolatilityMove = 0.01;
    private const double RateMove = 0.001;

    private readonly Dictionary<(double Carry, double Factor), PathProcess> _processes = [];
    private readonly double? _target = input.Settings.Find(MonteCarloSettings.TargetError);
    private readonly bool _withGreeks = input.WithGreeks && input.Settings.Get(MonteCarloSettings.Greeks);

    /// <summary>The claims of one contract, in order. Without Greeks there is only the first.</summary>
    private enum Leg
    {
        Price,
        Slope,
        SpotUp,
        SpotDown,
        Sooner,
        Later,
        Wilder,
        RateUp,
    }

    private ForwardCurve Market => input.Market;

    private int Legs => _withGreeks ? Enum.GetValues<Leg>().Length : 1;

    public TimeSpan EstimateCost()
    {
        var count = _target is { } target ? PathsFor(target) : input.Settings.Get(MonteCarloSettings.Paths);
        var moves = input.Contracts.Select(contract => contract.Maturity).Distinct().Sum() * paths.MovesPerYear * (_withGreeks ? 3 : 1);
        var seconds = (moves * paths.SecondsPerMove) + (SecondsPerPayoff * input.Contracts.Count * Legs);
        return TimeSpan.FromSeconds(Math.Min(1e9, count * seconds));
    }

    public Computation<IReadOnlyList<Valuation>> Plan() => Computation
        .All(input.Contracts.Chunk(ContractsPerRun).Select(Plan))
        .Select<IReadOnlyList<Valuation>>(runs => [.. runs.SelectMany(run => run)]);

    // A payoff varies no more than the price does; twice its usual deviation allows for fat tails.
    private double PathsFor(double target)
    {
        var longest = input.Contracts.Select(contract => contract.Maturity).DefaultIfEmpty().Max();
        var deviation = 2 * Market.Spot * paths.Volatility * Math.Sqrt(longest);
        return Math.Clamp(Math.Pow(deviation / target, 2), MonteCarlo.PilotPaths, MonteCarlo.MostPathsForTarget);
    }

    private Computation<List<Valuation>> Plan(Contract[] contracts)
    {
        var settled = Array.ConvertAll(contracts, WithoutSimulation);
        List<Claim> claims = [.. contracts.Where((_, index) => settled[index] is null).SelectMany(contract => Claims(contract).Take(Legs))];
        var count = _target is null ? input.Settings.Get(MonteCarloSettings.Paths) : MonteCarlo.PilotPaths;
        return MonteCarlo.Evaluate(claims, count, input.Seed).Select(values =>
        {
            var simulated = new Queue<ClaimValue[]>(values.Chunk(Legs));
            return contracts.Select((contract, index) => settled[index] ?? Value(contract, simulated.Dequeue())).ToList();
        });
    }

    private Valuation? WithoutSimulation(Contract contract) => contract switch
    {
        { Maturity: 0 } => Black.Value(contract, Market, paths.Volatility) with { StandardError = 0 },
        { Exercise: not ExerciseStyle.European } => new Valuation { Warning = "This model prices European options only." },
        _ when contract.Maturity * paths.MovesPerYear > MostMovesPerPath => new Valuation
        {
            Warning = $"A path to this maturity has about {contract.Maturity * paths.MovesPerYear:G2} moves, "
                + "which is too many to simulate. Check that the maturity is in years.",
        },
        _ => null,
    };

    private double Carry(Contract contract) => Market.Rate(contract.Maturity) - Market.Dividend(contract.Maturity);

    private double SpotShift(Contract contract) =>
        Math.Clamp(Math.Max(SpotMove * paths.Volatility * Math.Sqrt(contract.Maturity), paths.LatticeStep), 1e-6, 0.1);

    private PathProcess Process(double carry, double factor)
    {
        // Rounding joins the carries that a flat curve gives at different maturities.
        var key = (Carry: paths.DependsOnCarry ? Math.Round(carry, 12) : 0, factor);
        return _processes.TryGetValue(key, out var process) ? process : _processes[key] = paths.Create(key.Carry, factor);
    }

    private IEnumerable<Claim> Claims(Contract contract)
    {
        Claim At(double maturity, double carry, double factor = 1) =>
            new(
                Process(carry, factor),
                maturity * paths.TimePerYear,
                Market.Spot * Math.Exp(carry * maturity),
                contract.Strike,
                contract.Sign);

        var claim = At(contract.Maturity, Carry(contract));
        yield return claim with { IsPrice = true, TargetError = _target / Market.Discount(contract.Maturity) };
        yield return claim with { IsSlope = true };
        yield return claim with { Forward = claim.Forward * (1 + SpotShift(contract)) };
        yield return claim with { Forward = claim.Forward * (1 - SpotShift(contract)) };
        yield return At(contract.Maturity * (1 - TimeMove), Carry(contract));
        yield return At(contract.Maturity * (1 + TimeMove), Carry(contract));
        yield return At(contract.Maturity, Carry(contract), 1 + VolatilityMove);
        yield return At(contract.Maturity, Carry(contract) + RateMove);
    }

    private Valuation Value(Contract contract, ClaimValue[] legs)
    {
        var discount = Market.Discount(contract.Maturity);
        var price = legs[(int)Leg.Price];
        var valuation = new Valuation { Price = discount * Math.Max(0, price.Mean), StandardError = discount * price.StandardError };
        return (_withGreeks ? AddGreeks(valuation, contract, legs) : valuation) with { Warning = WarningOn(valuation, legs) };
    }

    private Valuation AddGreeks(Valuation valuation, Contract contract, ClaimValue[] legs)
    {
        var (maturity, rate) = (contract.Maturity, Market.Rate(contract.Maturity));
        double Worth(Leg leg, double extraDiscounting = 0) => Math.Exp((-rate * maturity) - extraDiscounting) * legs[(int)leg].Mean;
        static double? Known(double value) => double.IsFinite(value) ? value : null;
        var volatilityRise = (legs[(int)Leg.Wilder].Deviation - legs[(int)Leg.Price].Deviation) / Math.Sqrt(maturity);
        var timeShift = TimeMove * maturity;
        return valuation with
        {
            Delta = Worth(Leg.Slope) * Market.Forward(maturity) / Market.Spot,
            Gamma = (Worth(Leg.SpotUp) + Worth(Leg.SpotDown) - (2 * Worth(Leg.Price))) / Math.Pow(Market.Spot * SpotShift(contract), 2),
            Vega = Known((Worth(Leg.Wilder) - Worth(Leg.Price)) / volatilityRise),
            Theta = (Worth(Leg.Sooner, -rate * timeShift) - Worth(Leg.Later, rate * timeShift)) / (2 * timeShift),
            Rho = Known((Worth(Leg.RateUp, RateMove * maturity) - Worth(Leg.Price)) / RateMove),
        };
    }

    private string? WarningOn(Valuation valuation, ClaimValue[] legs)
    {
        var count = Text.Count(legs[0].Paths, "path");
        if (legs[0].Deviation == 0)
        {
            return $"None of the {count} moves before this maturity.";
        }

        if (valuation.Price == 0)
        {
            return $"Too few of the {count} end in the money to measure the price. Raise the setting 'paths'.";
        }

        if (valuation.StandardError > _target * (1 + 1e-9))
        {
            return $"The target error is not reached with {count}, the most that a target may use.";
        }

        return Array.Find(legs, leg => leg.Refusal is not null) is { } refused
            ? $"A Greek is missing. In its scenario: {refused.Refusal}"
            : null;
    }
}
