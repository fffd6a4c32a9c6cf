using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.Mortgages;

/// <summary>Values pools one after another by Levin's method, on scenarios that are built once. Not thread-safe.</summary>
internal sealed class PoolValuer(HullWhite rates, SettingValues settings)
{
    private const double LargestPrice = 5;

    // As a share of the speed or of sigma, and as a spread.
    private const double RelativeBump = 0.01;
    private const double SpreadBump = 1e-3;

    private readonly Dictionary<(ShockGrid Grid, double Sigma), Scenarios> _scenarios = [];
    private readonly ShockGrid _grid = GridOf(settings);
    private readonly AccurateMode _accurate = settings.Get(MortgageSettings.Accurate);
    private readonly bool _withNonTraded = settings.Get(MortgageSettings.NonTraded);

    /// <exception cref="InputException">The grid is too wide.</exception>
    public static ShockGrid GridOf(SettingValues settings) => new ShockGrid(
        settings.Get(MortgageSettings.GridStep), settings.Get(MortgageSettings.GridHalf),
        settings.Get(MortgageSettings.GridHalf)).Checked();

    /// <summary>Whether a pool's accurate value is simulated, and so left to shards of its own.</summary>
    public static bool IsSimulated(AccurateMode mode, PoolTerms terms) =>
        mode == AccurateMode.MonteCarlo || (mode == AccurateMode.Auto && terms.DependsOnPath);

    /// <exception cref="InputException">The pool is wrong.</exception>
    public PoolValue Value(MortgagePool pool)
    {
        var (oas, price) = QuoteOf(pool);
        var flows = pool.CashFlows is null ? null : Checked(pool.CashFlows);
        var (terms, grid) = (flows is null ? PoolTerms.Of(pool, settings) : null, flows is { Count: > 1 } ? ShockGrid.Of(flows) : _grid);
        Scenarios Loaded(double speed = 1, double sigma = 1) =>
            Load(grid, sigma, terms is null ? null : terms with { Speed = terms.Speed * speed }, flows);
        var solution = Eirs.Solve(Loaded(), oas, price);
        var (duration, convexity) = grid.Risk(solution.Prices);
        var value = new PoolValue(
            pool.Row ?? 0,
            pool.Name,
            pool.Balance,
            price ?? solution.Prices[grid.Below],
            solution.Oas,
            solution.Spreads[grid.Below],
            duration,
            convexity,
            Math.Abs(duration) * rates.Sigma,
            [.. solution.Prices.Select((shocked, node) => new ShockValue(grid[node], shocked, solution.Spreads[node]))]);
        double PriceAt(double speed, double sigma, double spread) => Eirs.Solve(Loaded(speed, sigma), spread).Prices[grid.Below];
        return value with
        {
            NonTraded = _withNonTraded ? [.. NonTraded(value, terms is not null, PriceAt)] : [],
            Accurate = terms is null || _accurate == AccurateMode.None || IsSimulated(_accurate, terms)
                ? null
                : Accurate(pool, terms, value),
        };
    }

    private static List<ScenarioFlows> Checked(IReadOnlyList<ScenarioFlows> flows)
    {
        foreach (var (shock, amounts) in flows)
        {
            if (amounts.Count > HullWhite.MostMonths || !amounts.All(amount => amount is >= 0 and <= LargestPrice) || !(amounts.Sum() > 0))
            {
                throw new InputException(
                    $"The cash flows of the shock {shock:G6} must be at most {HullWhite.MostMonths} monthly amounts for a unit of balance, "
                    + "none negative and not all 0.");
            }
        }

        return flows is [] or [{ Shock: not 0 }]
            ? throw new InputException("The cash flows lack those of the shock 0.")
            : [.. flows.OrderBy(scenario => scenario.Shock)];
    }

    private (double Oas, double? Price) QuoteOf(MortgagePool pool) => pool switch
    {
        { Fault: { } fault } => throw new InputException(fault),
        { Balance: { } balance } when !(balance >= 0 && double.IsFinite(balance)) => throw PoolTerms.Wrong("balance", balance, "0 or more"),
        { Oas: not null, Price: not null } => throw new InputException("It has both an oas and a price. Give one, and the other is found."),
        { Price: > 0 and <= LargestPrice } => (0, pool.Price),
        { Price: { } price } => throw PoolTerms.Wrong("price", price, $"for a unit of balance, over 0 and at most {LargestPrice}"),
        { Oas: { } oas } => (MortgageSettings.Oas.TryParse(Serialization.Text.Of(oas))
            ?? throw PoolTerms.Wrong("oas", oas, MortgageSettings.Oas.Info.Allowed), null),
        _ => (settings.Find(MortgageSettings.Oas)
            ?? throw new InputException("It has neither an oas nor a price. Give one, or --oas."), null),
    };

    private Scenarios Load(ShockGrid grid, double sigmaFactor, PoolTerms? terms, IReadOnlyList<ScenarioFlows>? flows = null)
    {
        if (!_scenarios.TryGetValue((grid, sigmaFactor), out var scenarios))
        {
            scenarios = _scenarios[(grid, sigmaFactor)] = Scenarios.Of(rates with { Sigma = rates.Sigma * sigmaFactor }, grid);
        }

        if (terms is null)
        {
            scenarios.Load(flows!);
        }
        else
        {
            scenarios.Load(terms);
        }

        return scenarios;
    }

    // Section 7: each factor is bumped both ways at an unchanged spread.
    private IEnumerable<FactorRisk> NonTraded(PoolValue value, bool hasSpeed, Func<double, double, double, double> priceAt)
    {
        FactorRisk Bumped(string factor, Setting<double> volatility, double bump, Func<double, double> price)
        {
            var (duration, convexity) = new ShockGrid(bump, 1, 1).Risk([price(-bump), value.Price, price(bump)]);
            return new FactorRisk(factor, settings.Get(volatility), duration, convexity);
        }

        if (hasSpeed)
        {
            yield return Bumped("speed", MortgageSettings.SpeedVolatility, RelativeBump, bump => priceAt(1 + bump, 1, value.Oas));
        }

        yield return Bumped("volatility", MortgageSettings.SigmaVolatility, RelativeBump, bump => priceAt(1, 1 + bump, value.Oas));
        yield return Bumped("spread", MortgageSettings.SpreadVolatility, SpreadBump, bump => priceAt(1, 1, value.Oas + bump));
    }

    private AccurateValue Accurate(MortgagePool pool, PoolTerms terms, PoolValue levin)
    {
        if (_accurate == AccurateMode.Auto)
        {
            return AccurateValues.Of("induction", pool, levin, _grid, new Induction(rates, _grid, terms).Prices);
        }

        var frozen = terms.WithFrozenBurnout(rates);
        var exact = new Induction(rates, _grid, frozen);
        double[] Corrected(double oas)
        {
            var (own, control) = (Eirs.Solve(Load(_grid, 1, terms), oas).Prices, Eirs.Solve(Load(_grid, 1, frozen), oas).Prices);
            return [.. exact.Prices(oas).Select((price, node) => price + (own[node] - control[node]))];
        }

        return AccurateValues.Of("control-variate", pool, levin, _grid, Corrected);
    }
}
