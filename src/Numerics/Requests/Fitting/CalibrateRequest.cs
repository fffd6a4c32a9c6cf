using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>An instrument and the data to fit it to.</summary>
/// <param name="Instrument">The name under which its fits are stored.</param>
/// <param name="Dataset">The id that was returned when the data was added.</param>
public sealed record InstrumentData(string Instrument, string Dataset)
{
    /// <summary>For each model's id, the version of the stored fit from which a search or an update starts.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    [JsonInclude]
    internal IReadOnlyDictionary<string, int>? StartFrom { get; init; }

    /// <summary>This, starting from the current fits unless it names others.</summary>
    internal InstrumentData WithCurrentVersions(IEnumerable<Model> models, IDataSource source) => this with
    {
        StartFrom = StartFrom ?? (
            from model in models
            let version = source.FindCurrentVersion(Instrument, model.Id)
            where version is not null
            select (model.Id, version.Value)).ToDictionary(),
    };
}

/// <summary>Fits each model to each instrument, and stores the fits.</summary>
/// <param name="Instruments">The instruments, each once.</param>
/// <param name="Models">The models' ids. One may have settings of its own, as in <c>gjr:shocks=t</c>.</param>
public sealed record CalibrateRequest(IReadOnlyList<InstrumentData> Instruments, IReadOnlyList<string> Models) : Request<CalibrateResult>
{
    /// <summary>Settings by name, or by <c>model.name</c> for one model alone.</summary>
    [JsonConverter(typeof(SettingsConverter))]
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Parameters to pin, named like the settings.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The first day of the training window.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last day of the training window; by default the day before the test window, or the end of the data.</summary>
    public DateOnly? To { get; init; }

    /// <summary>The first day to score; by default the day after <see cref="To"/>, if <see cref="TestTo"/> is given.</summary>
    public DateOnly? TestFrom { get; init; }

    /// <summary>The last day to score.</summary>
    public DateOnly? TestTo { get; init; }

    /// <summary>For quotes: the underlying's price, in place of the data's.</summary>
    public double? Spot { get; init; }

    /// <summary>For quotes: the interest rate, a decimal a year. By default the data's, else implied by put-call parity.</summary>
    public double? Rate { get; init; }

    /// <summary>
    /// A discount curve in place of <see cref="Rate"/>. Each day's quotes take that day's row of a dataset, and a fit to a history
    /// keeps the row of its last day for its prices.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CurveChoice? Curve { get; init; }

    /// <summary>For quotes: the dividend yield or foreign rate. By default the data's, else implied by put-call parity, else 0.</summary>
    public double? Dividend { get; init; }

    /// <summary>For quotes: how the options may be exercised. By default as the data says, else European.</summary>
    public ExerciseStyle? Exercise { get; init; }

    /// <summary>The seed of every random number.</summary>
    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

    /// <summary>Whether to start each search from the current fit, where there is one and the model can.</summary>
    public bool WarmStart { get; init; }

    private MarketOverrides Market => new(Spot, Rate, Dividend, Exercise);

    internal override Request Resolve(IDataSource source)
    {
        if (Models.Any(name => name.Contains(':', StringComparison.Ordinal)))
        {
            return WithoutVariants().Resolve(source);
        }

        var models = Models.Select(Catalog.Find).Distinct().ToList();
        if (models.Count == 0 || Instruments.Count == 0)
        {
            throw new InputException("A calibration needs at least one model and one instrument.");
        }

        ModelArguments.Check([.. models.SelectMany(model => model.Sides)], Settings, Parameters);
        Market.Check();
        InstrumentName.CheckAll(Instruments.Select(input => input.Instrument));
        _ = CalibrationWindows.Of(From, To, TestFrom, TestTo);
        return this with
        {
            Models = [.. models.Select(model => model.Id)],
            Instruments =
            [
                .. Instruments.Select(input => WarmStart ? input.WithCurrentVersions(models, source) : input)
                    .Select(input => PriorFits.Pin(input, models, Settings, source)),
            ],
            Curve = Curve?.Resolve(source, Rate),
        };
    }

    internal override IReadOnlyList<WorkItem> Split() =>
    [
        .. from input in Instruments
           from model in Models
           select new WorkItem(input.Instrument, model, source => Plan(source, input, Catalog.Find(model))),
    ];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items)
    {
        List<Fit> fits = [.. items.SelectMany(item => item.Fits)];
        var isOfHistories = fits.Count > 0 && fits.TrueForAll(fit => Catalog.Of(fit).Data is DataKind.Series or DataKind.Trades);
        return new CalibrateResult(fits) { Warnings = isOfHistories ? ModelArguments.IdleBesideHistories(Market) : [] };
    }

    // Fits are stored by model, so a model's own settings become those that are named MODEL.NAME.
    private CalibrateRequest WithoutVariants()
    {
        if (Models.Distinct().CountBy(DensityVariant.ModelOf).FirstOrDefault(model => model.Value > 1).Key is { } repeated)
        {
            throw new InputException($"A calibration stores one fit of {repeated.Id}. To set a model against itself, use 'compare'.");
        }

        var own =
            from name in Models.Distinct()
            from setting in DensityVariant.SettingsOf(name)
            select KeyValuePair.Create($"{DensityVariant.ModelOf(name).Id}.{setting.Key}", setting.Value);
        return this with
        {
            Models = [.. Models.Select(name => DensityVariant.ModelOf(name).Id)],
            Settings = new SettingValues(Settings).With(own.ToDictionary()).Given,
        };
    }

    private Computation<ItemResult> Plan(IDataSource source, InstrumentData input, Model model)
    {
        var data = source.GetDataset(input.Dataset);
        model = data is QuoteChain ? model.Sides[^1] : model;
        data = (model as ReturnModel)?.SeriesOf(data) ?? data;
        if (data.Kind != model.Data)
        {
            throw new InputException($"{model.Id} is fitted to {Name(model.Data)}, but this data is {Name(data.Kind)}.");
        }

        var windows = CalibrationWindows.Of(From, To, TestFrom, TestTo);
        var options = new CalibrationOptions
        {
            Settings = ModelArguments.SettingsOf(model, Settings),
            Pinned = ModelArguments.ParametersOf(model, Parameters),
            Training = windows.Training,
            Test = windows.Test,
            Market = Market with { Curve = Curve?.Open(source) },
            Seed = Seed,
            Prior = PriorFits.Find(input, model, Settings, source),
            Previous = input.StartFrom?.TryGetValue(model.Id, out var version) is true
                ? source.GetFit(input.Instrument, model.Id, version)
                : null,
        };
        return model
            .Calibrate(data, options)
            .Select(outcomes => new ItemResult
            {
                Fits = [.. outcomes.Select(outcome => outcome.Value).OfType<Fit>().Select(fit => Stamp(fit, input, model, options))],
                Failures =
                [
                    .. outcomes
                        .Select(outcome => outcome.Refusal)
                        .OfType<string>()
                        .Select(why => new Failure(input.Instrument, model.Id, why)),
                ],
            });
    }

    private static string Name(DataKind kind) => kind switch
    {
        DataKind.Series or DataKind.Curve => $"a {Json.NameOf(kind)}",
        DataKind.RateQuotes => "quotes of caps and swaptions",
        _ => Json.NameOf(kind),
    };

    private static Fit WithCurve(Fit fit, Model model, CalibrationOptions options)
    {
        var day = fit.AsOf is { } time ? DateOnly.FromDateTime(time) : (DateOnly?)null;
        return model.Data is DataKind.Series or DataKind.Trades && options.Market.Curve?.Invoke(day) is { } curve
            ? fit with { Curve = ForwardCurve.Flat(1, 0).WithRates(curve).Points, Warnings = [.. fit.Warnings, .. curve.WarningsOn(day)] }
            : fit;
    }

    private static Fit Stamp(Fit fit, InstrumentData input, Model model, CalibrationOptions options) => WithCurve(fit, model, options) with
    {
        Instrument = input.Instrument,
        Model = model.Id,
        Dataset = input.Dataset,
        Settings = options.Settings.With(fit.Settings).Resolve(model.Settings),
        Seed = options.Seed,
        ProductVersion = Product.Version,
    };
}
