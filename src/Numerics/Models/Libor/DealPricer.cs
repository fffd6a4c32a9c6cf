using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Models.Libor;

/// <summary>Plans one deal: chooses its engine, weighs exercise today, and bumps the market on the same random numbers.</summary>
internal sealed class DealPricer
{
    // Training paths times exercise dates. Each takes 48 bytes.
    private const int MostTrainingValues = 2_000_000;
    private const int FewestTrainingPaths = 8192;
    private const int MostTrainingPaths = 65_536;

    // A simulated price jumps when a path changes its exercise date, so the bumps are wide.
    private const double RateBump = 0.001;
    private const double VolatilityBump = 0.02;

    private readonly LiborMarket _market;
    private readonly LiborEngine _engine;
    private readonly int _tiles;
    private readonly int _cells;

    /// <exception cref="InputException">The deal is wrong, or the engine cannot price it.</exception>
    public DealPricer(DealGrid grid, Loadings loadings, SettingValues settings, long seed)
    {
        var (asked, hasChoice) = (settings.Get(LiborSettings.Engine), !grid.IsStrip && grid.Rights.Skip(1).Any());
        var isFixed = grid.Rights.All(right => right.Date == 0);
        _engine = isFixed || (asked == LiborEngine.Auto && grid.IsStrip) ? LiborEngine.Formula
            : asked == LiborEngine.Chain && hasChoice ? LiborEngine.Chain
            : asked == LiborEngine.Formula ? asked
            : LiborEngine.Regression;
        if (_engine == LiborEngine.Formula && hasChoice)
        {
            throw new InputException($"No formula prices a {Json.NameOf(grid.Deal.Exercise)} swaption. Use engine=regression, or chain.");
        }

        if (_engine != LiborEngine.Formula)
        {
            grid.CheckPositive(1);
        }

        var measure = settings.Get(LiborSettings.Measure);
        _market = new LiborMarket(grid, loadings, measure, IsAntithetic: _engine != LiborEngine.Chain, seed);
        (_tiles, _cells) = (1 + ((settings.Get(LiborSettings.Paths) - 1) / LiborPaths.PathsPerTile), settings.Get(LiborSettings.Cells));
        HasChoice = hasChoice;
    }

    private bool HasChoice { get; }

    private DealGrid Grid => _market.Grid;

    /// <summary>About 3 ns for each rate on each step of each path.</summary>
    public double EstimateSeconds(bool withGreeks) => (withGreeks ? 5 : 1) * (_engine == LiborEngine.Formula
        ? 1e-5 * Grid.Forwards.Length
        : 3e-9 * _tiles * LiborPaths.PathsPerTile * _market.Rights[^1].Date * (Grid.Forwards.Length + 10));

    public Computation<DealValue> Plan(bool withGreeks)
    {
        var bump = Math.Min(RateBump, Grid.Forwards.Where(forward => forward > 0).Min() / 4);
        LiborMarket[] markets = withGreeks
            ?
            [
                _market,
                _market with { Grid = Grid.Shifted(-bump) },
                _market with { Grid = Grid.Shifted(bump) },
                _market with { Loadings = _market.Loadings.Times(1 - VolatilityBump) },
                _market with { Loadings = _market.Loadings.Times(1 + VolatilityBump) },
            ]
            : [_market];
        return Values(markets).Select(values => values.All(value => double.IsFinite(value.Price))
            ? withGreeks ? WithGreeks(Report(values[0]), [.. values.Select(value => value.Price)], bump) : Report(values[0])
            : throw new InputException("The price is not finite. Check that the loadings and the rates are decimals."));
    }

    private Computation<IReadOnlyList<SimulatedValue>> Values(LiborMarket[] markets)
    {
        if (_engine == LiborEngine.Formula)
        {
            var prices = markets.Select(market => new BlackDeal(market.Grid).Price(market.Loadings));
            return Computation.Done<IReadOnlyList<SimulatedValue>>([.. prices.Select(price => new SimulatedValue(price, 0, price, []))]);
        }

        var wanted = Math.Clamp(_tiles * LiborPaths.PathsPerTile / 3, FewestTrainingPaths, MostTrainingPaths);
        var training = Math.Min(wanted, MostTrainingValues / _market.Rights.Length) / LiborPaths.PathsPerTile;
        var learnt = _engine == LiborEngine.Chain
            ? BermudanChain.Learn(_market, training, _tiles, _cells)
            : RulePricer.Learn(_market, training);
        return learnt.Then(pricer =>
            Computation.All(markets.Select(market => pricer.Price(market, _tiles).Select(later => WithToday(market.Grid, later)))));
    }

    /// <summary>Adds the right that is due today, if there is one, and its chance before the others.</summary>
    private SimulatedValue WithToday(DealGrid grid, SimulatedValue later)
    {
        var (intrinsic, isDue) = (grid.Intrinsic, grid.Rights.First().Date == 0);
        if (!HasChoice)
        {
            return new SimulatedValue(intrinsic + later.Price, later.StandardError, intrinsic + later.Price, []);
        }

        var mayStop = _engine == LiborEngine.Chain || grid.Deal.Exercise != SwaptionExercise.Forward;
        var value = mayStop && intrinsic > later.Price
            ? later with
            {
                Price = intrinsic,
                StandardError = 0,
                PremiumError = later.EuropeanError,
                Chances = [1, .. new double[later.Chances.Length]],
            }
            : later with { Chances = isDue ? [0, .. later.Chances] : later.Chances };
        return grid.ExpiryDate == 0 ? value with { European = intrinsic } : value;
    }

    private DealValue Report(SimulatedValue value)
    {
        var (deal, black, (annuity, forward)) = (Grid.Deal, new BlackDeal(Grid), Grid.SwapOf(Grid.European));
        return new DealValue(deal.Row ?? 0, deal.Name, deal.Type, deal.Exercise, deal.Expiry, deal.Tenor!.Value, Grid.Strike, deal.Notional)
        {
            Engine = _engine == LiborEngine.Regression && !HasChoice ? "simulation" : Json.NameOf(_engine),
            Price = deal.Notional * value.Price,
            StandardError = _engine == LiborEngine.Formula ? null : Math.Abs(deal.Notional) * value.StandardError,
            European = deal.Notional * value.European,
            ExercisePremiumStandardError = Math.Abs(deal.Notional) * value.PremiumError,
            Black = deal.Notional * black.Price(_market.Loadings),
            BlackVolatility = black.Volatility(_market.Loadings),
            Forward = forward,
            Annuity = annuity,
            Exercises = [.. Grid.Rights.Zip(value.Chances, (right, chance) => new ExerciseChance(Grid.Times[right.Date], chance))],
        };
    }

    private static DealValue WithGreeks(DealValue value, double[] prices, double bump) => value with
    {
        Delta = value.Notional * (prices[2] - prices[1]) / (2 * bump),
        Gamma = value.Notional * (prices[2] + prices[1] - (2 * prices[0])) / (bump * bump),
        Vega = value.BlackVolatility > 0 ? value.Notional * (prices[4] - prices[3]) / (2 * VolatilityBump * value.BlackVolatility) : null,
    };
}
