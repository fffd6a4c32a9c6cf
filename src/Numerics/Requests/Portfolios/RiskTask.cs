using CalGrid.Numerics.Analytics.Risk;
using CalGrid.Numerics.Analytics.Underlyings;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Models.Diffusions;

namespace CalGrid.Numerics.Requests;

/// <summary>Turns a resolved <see cref="RiskRequest"/> into a book with its pricers and covariance, and measures it.</summary>
internal sealed class RiskTask
{
    private readonly RiskRequest _request;
    private readonly StoredFits _fits;
    private readonly List<Position> _positions;
    private readonly List<Position> _firsts;
    private readonly List<Alike> _groups;

    /// <exception cref="InputException">A position cannot be used; the message names it.</exception>
    public RiskTask(RiskRequest request, StoredFits fits)
    {
        (_request, _fits, _positions) = (request, fits, [.. request.Positions, .. request.Trade]);
        _firsts = [.. _positions.DistinctBy(position => position.Instrument)];
        _groups =
        [
            .. from entry in _positions.Index()
               let position = entry.Item
               let market = (position.Instrument, position.Rate, position.Dividend, position.Curve)
               let pricing = (position.IsOption, position.Exercise, position.Model, position.Version, position.Volatility)
               group entry.Index by (market, pricing) into alike
               select Prepare([.. alike]),
        ];
    }

    /// <summary>About the time on one core, if the screen works.</summary>
    /// <exception cref="InputException">The covariance cannot be used.</exception>
    public double EstimateSeconds()
    {
        if (PlanCovariance() is { Pending: null } known)
        {
            _ = new RiskFactors(known.Result.Yearly);
        }

        var priced = _groups.Where(group => group.Pricer is not null).ToLookup(group => group.Pricer!.IsSimulated);
        var once = priced[true].Sum(group => 2 * group.Pricer!.Seconds(group.Contracts));
        var each = (PositionGroup.SecondsPerFormula * _positions.Count)
            + priced[false].Sum(group => PositionGroup.SecondsOf(group.Pricer!, group.Contracts));
        var (drawn, repriced) = _request.Method switch
        {
            RiskMethod.DeltaGamma => (0, 0),
            RiskMethod.Full => (_request.Scenarios, _request.Scenarios),
            _ => (_request.Scenarios, _request.Scenarios * (0.05 + (2 * (1 - _request.Confidence)))),
        };
        var measuring =
            (drawn * (Book.SecondsToDraw(_firsts.Count) + 1e-6)) + ((repriced + 100) * each) + (2e-8 * Math.Pow(_firsts.Count, 3));
        return once + (measuring * (_request.Trade.Count > 0 ? 2 : 1));
    }

    public Computation<RiskResult> Plan() => PlanCovariance().Then(covariance =>
    {
        var horizon = _request.Horizon / covariance.DaysPerYear;
        var factors = new RiskFactors(covariance.Yearly * horizon, _request.Components);
        return Computation.All(_groups.Select(group => PlanGroup(group, covariance.Volatility(group.Factor), horizon))).Then(groups =>
        {
            var traded = new Book(groups, [.. _positions.Select(position => position.Quantity)], factors, _request.Seed);
            var held = traded with
            {
                Quantities = [.. traded.Quantities.Select((quantity, index) => index < _request.Positions.Count ? quantity : 0)],
            };
            Book[] books = _request.Trade.Count > 0 ? [held, traded] : [held];
            return held.PlanGreeks(_request.Bump)
                .Then(units => Computation.All(books.Select(book => new RiskEngine(book, units, _request.Measurement).Plan())))
                .Select(findings =>
                    new RiskAnswer(_request, traded, covariance, Spots(), Warnings()).Of(findings[0], findings.ElementAtOrDefault(1)));
        });
    });

    private static ModelInMarket Lognormal(ForwardCurve market, double volatility, long seed)
    {
        var model = Catalog.All.OfType<BlackScholesModel>().Single();
        var input = ModelInput.Of(null, SettingValues.Defaults, new Dictionary<string, double> { [model.Parameters[0].Name] = volatility });
        return new(model, input, market, ReturnScale.Of(SettingValues.Defaults), seed);
    }

    private MarketOverrides OverridesOf(Position position) => _fits.Overrides(
        position.Spot,
        position.Rate ?? (position.Curve is null ? _request.Rate : null),
        position.Dividend ?? _request.Dividend,
        position.Curve ?? _request.Curve);

    private Alike Prepare(int[] indexes)
    {
        var first = _positions[indexes[0]];
        var given = OverridesOf(first);
        var fitted = first.Blame(() =>
            first.Model is { } id ? InMarket(_fits.Get(first.Instrument, id, first.Version), given) : null);
        var market = fitted?.Market ?? StoredFits.MarketOf(null, given);
        var group = new Alike(_firsts.FindIndex(other => other.Instrument == first.Instrument), indexes, market, fitted);
        if (!first.IsOption)
        {
            return group;
        }

        var volatility = first.Volatility ?? (fitted!.Prices ? null : first.Blame(() => (double?)fitted.TypicalVolatility().Run()));
        var pricer = volatility is null ? fitted
            : first.Exercise == ExerciseStyle.American ? Lognormal(market, volatility.Value, _request.Seed)
            : null;
        var secondsPerYear = fitted?.SecondsPerYear ?? Maturity.DaysPerYear * 86_400;
        HeldOption OptionAt(Position position, int index) =>
            new(index, position.Label!, position.Blame(() => position.ContractOn(_request.ValuationDate, secondsPerYear)));
        group = group with
        {
            Options = [.. indexes.Select(index => OptionAt(_positions[index], index))],
            Volatility = volatility,
            Pricer = pricer,
        };
        var isRefused =
            first.Exercise == ExerciseStyle.American && !((IPricingModel)pricer!.Model).Contracts.Contains(ContractKind.American);
        _ = first.Blame(() => isRefused
            ? throw new InputException($"{pricer!.Model.Id} does not price American options. Give the row another model, or a volatility.")
            : pricer?.Seconds(group.Contracts));
        return group;
    }

    private ModelInMarket InMarket(Fit fit, MarketOverrides given)
    {
        var model = Catalog.Of(fit);
        var input = ModelInput.Of(fit, ModelArguments.SettingsOf(model, _request.Settings), new Dictionary<string, double>());
        return _fits.InMarket(model, input, given, _request.Seed);
    }

    private Computation<RiskCovariance> PlanCovariance()
    {
        if (_request.Covariance is { } given)
        {
            return Computation.Done(RiskCovariance.Of(given, _firsts));
        }

        if (_request.Histories.Count > 0)
        {
            return Computation.Done(
                RiskCovariance.Of(
                    [.. _request.Histories.Select(history => _fits.History(history, _request.From, _request.To))], _request.Decay));
        }

        RiskCovariance.CheckCorrelation(_request.Correlation ?? 0, _firsts.Count);
        return Computation.All(_firsts.Select(OwnVolatility)).Select(volatilities =>
            RiskCovariance.Of(volatilities, _request.Correlation ?? 0));
    }

    private Computation<double> OwnVolatility(Position first, int factor) => first.Blame(() =>
        _positions.Where(position => position.Instrument == first.Instrument).Average(position => position.Volatility) is { } given
            ? Computation.Done(given)
            : _groups.Find(group => group.Factor == factor && group.Fitted is not null)?.Fitted!.TypicalVolatility()
                ?? throw new InputException(
                    $"'{first.Instrument}' has neither a history nor a volatility to move by. Give a volatility, or name its model."));

    private static Computation<PositionGroup> PlanGroup(Alike group, double volatility, double horizon) => group switch
    {
        { Options: [] } => Computation.Done(PositionGroup.OfShares(group.Factor, group.Positions, group.Market.Spot)),
        { Pricer: { } pricer } =>
            PositionGroup.Plan(group.Factor, group.Options, pricer, pricer.ForecastVolatility ?? Math.Max(volatility, 0.01), horizon),
        _ => Computation.Done(PositionGroup.OfLognormal(group.Factor, group.Options, group.Market, group.Volatility!.Value, horizon)),
    };

    private double[] Spots() => [.. _firsts.Select((_, factor) => _groups.First(group => group.Factor == factor).Market.Spot)];

    private IEnumerable<string> Warnings()
    {
        var options = _groups.Where(group => group.Options.Count > 0).ToList();
        var markets = options.ConvertAll(group => (OverridesOf(_positions[group.Positions[0]]), group.Fitted?.Input.Fit));
        return
        [
            .. RiskRemarks.OnMarkets(_request, markets),
            .. RiskRemarks.OnMethod(_request, isSimulated: options.Exists(group => group.Pricer is { IsSimulated: true })),
            .. RiskRemarks.OnFits([.. _groups.Select(group => group.Fitted?.Input.Fit).OfType<Fit>().Distinct()]),
        ];
    }

    /// <summary>Positions that share their underlying, market and way of being priced.</summary>
    private sealed record Alike(int Factor, int[] Positions, ForwardCurve Market, ModelInMarket? Fitted)
    {
        public IReadOnlyList<HeldOption> Options { get; init; } = [];

        /// <summary>Null for the underlying, and for options that Black and Scholes' formula prices at <see cref="Volatility"/>.</summary>
        public ModelInMarket? Pricer { get; init; }

        public double? Volatility { get; init; }

        public Contract[] Contracts => [.. Options.Select(option => option.Contract)];
    }
}
