using CalGrid.Numerics.Analytics.Hedging;
using CalGrid.Numerics.Analytics.Underlyings;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Gathers what a <see cref="HedgeRequest"/> leaves to its fit and its history, and plans the study.</summary>
internal sealed class HedgeTask
{
    private const double LargestDeviation = 5;

    private static readonly int[] UsualLags = [10, 20, 40, 60, 120, 250];

    private readonly HedgeRequest _request;
    private readonly ModelInMarket? _model;
    private readonly HedgingHistory? _history;
    private readonly FlatMarket _market;
    private readonly List<(Contract Contract, double Quantity)> _options;
    private readonly List<string> _warnings = [];

    /// <param name="request">With its fit and its history pinned.</param>
    /// <exception cref="InputException">Something is missing or cannot be used.</exception>
    public HedgeTask(HedgeRequest request, StoredFits fits)
    {
        _request = request;
        var fit = request.Instrument is { } instrument ? fits.Get(instrument, request.Model!, request.Version) : null;
        var named = request.History is { } source ? fits.History(source, request.From, request.To) : null;
        var history = named is null ? null : JointHistory.Of([named], ReturnModel.FewestReturns);
        _history = history is null ? null : new HedgingHistory(history.LogReturns()[0], history.StepsPerYear);
        var hasOwnCloses = named?.Series.Measure == SeriesMeasure.Level && (fit is null || request.History!.Dataset is not null);
        var spot = request.Spot ?? (hasOwnCloses ? history!.Closes[0][^1] : null);
        var given = fits.Overrides(spot, request.Rate, request.Dividend, request.Curve);
        if (request.ModelOf(fit) is { } model)
        {
            var input = ModelInput.Of(
                fit, ModelArguments.SettingsOf(model, request.Settings), ModelArguments.ParametersOf(model, request.Parameters));
            _model = fits.InMarket(model, input, given, request.Seed);
        }

        var hasDates = request.Options.Any(option => option.Maturity.Date is not null);
        var day = (hasOwnCloses ? history!.To : fit?.AsOf) ?? (hasDates ? DateTime.Today : null);
        ValuationDate = request.ValuationDate ?? (day is { } known ? DateOnly.FromDateTime(known) : null);
        _options = [.. request.Options.Select(option => (ContractOf(option), option.Quantity))];
        _market = (_model?.Market ?? StoredFits.MarketOf(null, given)).At(Maturity);
        CheckSources();
        _warnings.AddRange(given.Warnings);
        _warnings.AddRange(DiscountCurve.Staleness(request.Curve?.Date, ValuationDate));
        var hasRate = request is not { Rate: null, Curve: null } || fit?.Curve is not null;
        _warnings.AddRange(hasRate ? [] : ["No rate is given, so 0 is used. Give one with --rate."]);
        _warnings.AddRange(fit?.Caveats ?? []);
    }

    public DateOnly? ValuationDate { get; }

    private double Maturity => _options[0].Contract.Maturity;

    private IReadOnlyList<int> Hedges =>
        _request.Hedges.Count > 0
            ? _request.Hedges
            : [(int)Math.Clamp(Math.Round(SeriesClock.TradingDays * Maturity), 1, HedgeRequest.MostHedges)];

    /// <summary>About the time on one core. Without a closer look at a model's paths, they count as slow.</summary>
    public double EstimateSeconds()
    {
        var pricing = KnownVolatility() is null && _model!.Prices ? _model.Seconds([_options[0].Contract]) : 0;
        var paths = _request.Paths ?? HedgeStudy.UsualPaths;
        var moves = (_request.Dynamics == HedgeDynamics.Model ? 1000 : 0) + (Maturity * (_request.RandomVolatility?.MovesPerYear ?? 0));
        return pricing + (3e-6 * _options.Count * _options.Count)
            + Hedges.Sum(hedges =>
                ExactHedgingError.Seconds(_options.Count, hedges) + (paths * 5e-8 * (10 + moves + (hedges * (1.0 + _options.Count)))));
    }

    public Computation<HedgeResult> Plan() => KnownVolatility() is { } known ? PlanAt(known) : _model!.Volatility(Maturity).Then(PlanAt);

    private Computation<HedgeResult> PlanAt(double volatility)
    {
        var warnings = new List<string>(_warnings);
        var book = BookAt(volatility, warnings);
        var noise = NoiseOf(warnings);
        var matched = noise > 0 ? TwoStateVolatility.Matching(book.Variance, noise.Value) : null;
        var paths = _request.Dynamics switch
        {
            _ when _request.Paths == 0 => Computation.Done(HedgePaths.Lognormal(book)),
            HedgeDynamics.Model => HedgePaths.Of(_model!, book),
            HedgeDynamics.Lognormal => Computation.Done(HedgePaths.Lognormal(book)),
            HedgeDynamics.ExpOu => Computation.Done(HedgePaths.Of(_request.ExpOu!, book)),
            _ when (_request.TwoState ?? matched) is { } chain => Computation.Done(HedgePaths.Of(chain, book)),
            _ => throw new InputException("Two-state dynamics need --two-state, or a positive noise to match."),
        };

        // A constant volatility would put no margin to the test.
        var marginPaths = _request.Dynamics == HedgeDynamics.Lognormal && matched is not null ? HedgePaths.Of(matched, book) : null;
        var study = new HedgeStudy(_request with { Hedges = Hedges }, book, noise is { } size ? Safety(book, size) : null, warnings);
        return paths
            .Then(source => study.Plan(source, marginPaths))
            .Select(result => result with { Observations = _history?.Observations });
    }

    private Contract ContractOf(WrittenOption option)
    {
        var secondsPerYear = _model?.SecondsPerYear ?? Market.Maturity.DaysPerYear * 86_400;
        var first = _request.Options[0];
        try
        {
            var contract = OptionLimits.ContractOf(option.Strike, option.Maturity, option.Type, ValuationDate, secondsPerYear);
            var fault = contract.Maturity == 0 ? "The option ends now, so there is nothing to hedge."
                : !double.IsFinite(option.Quantity) ? $"The quantity must be finite, but is {Text.Of(option.Quantity)}."
                : Math.Abs(contract.Maturity - first.Maturity.InYears(ValuationDate, secondsPerYear)) > 1e-12
                    ? $"A hedged book has one expiry, but this is {option.Maturity} and the first is {first.Maturity}. "
                        + "Hedge each expiry apart."
                : null;
            return fault is null ? contract : throw new InputException(fault);
        }
        catch (InputException fault)
        {
            throw new InputException($"{option.Label}: {fault.Message}", fault);
        }
    }

    private void CheckSources()
    {
        var fault = _request switch
        {
            _ when KnownVolatility() is null && _model is null =>
                "The volatility is missing. Give --volatility, --history or --instrument.",
            _ when _history is null && (_request.EstimateReversion || (_request.From ?? _request.To) is not null) =>
                "--from, --to and --estimate-reversion need a history. Give --history, or an instrument that is fitted to one.",
            { TargetSuccess: not null, Noise: null, RandomVolatility: null } when _history is null =>
                "A safety margin needs the volatility noise. Give --noise, --history, --two-state or --exp-ou.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }

    // A model that was fitted to prices or trades, or is given parameters, has a volatility of its own.
    private double? KnownVolatility()
    {
        var usesHistory =
            _model is null || _request.History?.Dataset is not null || (_model.Model is ReturnModel && _request.Parameters.Count == 0);
        var variance = _request.RandomVolatility?.Variance ?? (usesHistory ? _history?.Variance : null);
        return _request.Volatility ?? (variance is { } known ? Math.Sqrt(known) : null);
    }

    private HedgedBook BookAt(double volatility, List<string> warnings)
    {
        if (volatility * Math.Sqrt(Maturity) is not (>= 1e-7 and <= LargestDeviation) and var deviation)
        {
            throw new InputException(
                $"A volatility of {volatility:G6} over {Maturity:G6} years moves the log price by {deviation:G3}, which must be from "
                + $"1e-7 to {LargestDeviation}.");
        }

        var book = HedgedBook.Of(_options, _market, volatility, _request.Drift ?? _history?.Drift ?? _market.Carry);
        if (!_request.EstimateReversion)
        {
            return book with { Reversion = _request.Reversion ?? 0, GapToTrend = _request.Level - Math.Log(_market.Spot) ?? 0 };
        }

        if (_history!.Reversion() is var (speed, gap, slope))
        {
            return book with { Reversion = speed, GapToTrend = gap, Drift = _request.Drift ?? slope + (book.Variance / 2) };
        }

        warnings.Add("The history does not revert to a trend, so no reversion is used.");
        return book;
    }

    private double? NoiseOf(List<string> warnings)
    {
        if ((_request.Noise ?? _request.RandomVolatility?.Noise) is { } given)
        {
            return given;
        }

        if (_history is not null && !Fits(_request.Lags))
        {
            var shortage =
                $"The history has {_history.Observations} returns, too few for the noise at {_request.Lags} lags. Give fewer --lags.";
            warnings.Add(_request.TargetSuccess is null ? shortage : throw new InputException(shortage));
            return null;
        }

        var estimate = _history?.Noise(_request.Lags);
        if (estimate < 0)
        {
            warnings.Add($"The noise at {_request.Lags} lags is estimated at {estimate:G3}. It cannot be negative, so the margin is 0.");
        }

        return estimate < 0 ? 0 : estimate;
    }

    private bool Fits(int lags) => lags <= _history?.Observations / 2;

    private SafetyReport Safety(HedgedBook book, double noise)
    {
        var isEstimated = _request is { Noise: null, RandomVolatility: null };
        var estimates = UsualLags.Union([_request.Lags]).Where(Fits).Order().Select(lags => new NoiseEstimate(lags, _history!.Noise(lags)));
        return new(book.Variance, noise, isEstimated ? _request.Lags : null, [.. estimates], null, [], null);
    }
}
