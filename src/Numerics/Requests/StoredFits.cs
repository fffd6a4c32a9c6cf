using CalGrid.Numerics.Analytics.Underlyings;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Models.Curves;

namespace CalGrid.Numerics.Requests;

/// <summary>Finds the fits and histories that an analytic works from, and asks the store about each only once. Not thread-safe.</summary>
internal sealed class StoredFits(IDataSource source)
{
    private readonly Dictionary<(string Instrument, string Model), int?> _current = [];
    private readonly Dictionary<(string Instrument, string Model, int? Version), Fit> _fits = [];
    private readonly Dictionary<string, MarketData> _datasets = [];
    private readonly Dictionary<Fit, ReturnScale> _scales = new(ReferenceEqualityComparer.Instance);

    /// <exception cref="InputException">The model is one of interest rates.</exception>
    public static Model Checked(Model model) => IsOfAnAsset(model)
        ? model
        : throw new InputException($"{model.Id} is a model of interest rates, and this needs one of an asset's price.");

    /// <summary>A fit of the first of some models that the instrument has; with no model named, its only one.</summary>
    /// <exception cref="InputException">There is none, or no way to choose.</exception>
    public Fit Choose(string instrument, IReadOnlyList<string> models, int? version = null)
    {
        if (models.Count > 0)
        {
            List<string> ids = [.. models.Select(model => Checked(Catalog.Find(model)).Id)];
            return Get(instrument, ids.Count == 1 ? ids[0] : ids.Find(id => Current(instrument, id) is not null) ?? ids[0], version);
        }

        // Asking for a fit that is not there brings the store's own account of what is.
        var fitted = FittedModels(instrument).Select(model => model.Id).DefaultIfEmpty(Catalog.All[0].Id).ToList();
        return fitted is [var only]
            ? Get(instrument, only, version)
            : throw new InputException($"'{instrument}' has fits of {string.Join(", ", fitted)}. Choose one with --model.");
    }

    /// <summary>The discount curve that an instrument stores, if its fit has no rates and the request gives none.</summary>
    public CurveChoice? StoredCurve(Fit? fit, double? rate, CurveChoice? given) =>
        fit is { Curve: null } && rate is null && given is null && Current(fit.Instrument, DiscountCurveModel.Name) is { } version
            ? new() { Instrument = fit.Instrument, Version = version }
            : null;

    /// <summary>What a request says about the market. A flat rate comes before a curve.</summary>
    public MarketOverrides Overrides(double? spot, double? rate, double? dividend, CurveChoice? curve) =>
        new(spot, rate, dividend) { Curve = rate is null ? curve?.Open(source) : null };

    public Fit Get(string instrument, string model, int? version) =>
        _fits.TryGetValue((instrument, model, version), out var fit)
            ? fit
            : _fits[(instrument, model, version)] = source.GetFit(instrument, model, version);

    /// <summary>
    /// The fit whose data is an instrument's history: the preferred one if it was fitted to a series, else the latest that was.
    /// </summary>
    public Fit? FindHistory(string instrument, Fit? preferred) => preferred is not null && Catalog.Of(preferred) is ReturnModel
        ? preferred
        : FittedModels(instrument)
            .OfType<ReturnModel>()
            .Select(model => Get(instrument, model.Id, null))
            .Where(fit => Catalog.Of(fit) is ReturnModel)
            .MaxBy(fit => fit.AsOf);

    /// <summary>
    /// The history that a resolved request names. That of a fit runs, unless dates are given, over all that the fit has seen.
    /// </summary>
    public NamedHistory History(HistorySource history, DateOnly? from, DateOnly? to)
    {
        static DateOnly? DayOf(DateTime? time) => time is { } known ? DateOnly.FromDateTime(known) : null;
        var fit = history.Model is { } model ? Get(history.Instrument, model, history.Version) : null;
        var data = Dataset(history.Dataset ?? fit!.Dataset);
        var series = data as Series ?? (data as Trades)?.AsCloses()
            ?? throw new InputException($"The history of '{history.Instrument}' must be a series of closes or returns.");
        return new(history.Instrument, series, new DateWindow(from ?? DayOf(fit?.From), to ?? DayOf(fit?.AsOf)));
    }

    /// <summary>Pins a history that a request gives.</summary>
    public HistorySource Resolve(HistorySource history, IReadOnlyList<string> models)
    {
        if (history.Dataset is not null)
        {
            return history is { Model: null, Version: null }
                ? history
                : throw new InputException($"The history of '{history.Instrument}' is either a dataset or that of a fit, not both.");
        }

        IReadOnlyList<string> named = history.Model is { } model ? [model] : models;
        var any = named.Count == 0 && history.Version is null ? FindHistory(history.Instrument, null) : null;
        return HistorySource.Of(any ?? Choose(history.Instrument, named, history.Version));
    }

    /// <summary>A model with a request's values on top of those of its fit.</summary>
    /// <exception cref="InputException">The spot is not known.</exception>
    public ModelInMarket InMarket(Model model, ModelInput input, MarketOverrides given, long seed)
    {
        var fit = input.Fit;
        var scale = model is ReturnModel own && fit is not null ? ScaleOf(own, fit, input.Settings) : ReturnScale.Of(input.Settings);
        return new(model, input, MarketOf(fit, given), scale, seed);
    }

    /// <exception cref="InputException">The spot is not known.</exception>
    public static ForwardCurve MarketOf(Fit? fit, MarketOverrides given)
    {
        var spot = given.Spot ?? fit?.Spot ?? throw new InputException(fit is null
            ? "The spot is missing. Give it with --spot, or name an instrument that has a fit."
            : $"The {fit.Model} fit of '{fit.Instrument}' was made from data without prices, so it has no spot. Give one.");
        var points = fit?.Curve ?? ForwardCurve.Flat(spot, 0).Points;
        CurvePoint Override(CurvePoint point) => new(point.Maturity, given.Rate ?? point.Rate, given.Dividend ?? point.Dividend);
        var market = new ForwardCurve(spot, [.. points.Select(Override)]);
        return given.Curve is { } curve ? market.WithRates(curve(null)) : market;
    }

    // A request has one set of settings for each model.
    private ReturnScale ScaleOf(ReturnModel model, Fit fit, SettingValues settings) => _scales.TryGetValue(fit, out var scale)
        ? scale
        : _scales[fit] = ReturnScale.Of(ReturnModel.SampleOf(fit, model.SeriesOf(Dataset(fit.Dataset))), settings);

    private static bool IsOfAnAsset(Model model) =>
        model is { Data: DataKind.Series or DataKind.Trades or DataKind.Quotes } and not RateModel;

    private IEnumerable<Model> FittedModels(string instrument) =>
        Catalog.All.Where(model => IsOfAnAsset(model) && Current(instrument, model.Id) is not null);

    private int? Current(string instrument, string model) =>
        _current.TryGetValue((instrument, model), out var version)
            ? version
            : _current[(instrument, model)] = source.FindCurrentVersion(instrument, model);

    private MarketData Dataset(string id) => _datasets.TryGetValue(id, out var data) ? data : _datasets[id] = source.GetDataset(id);
}
