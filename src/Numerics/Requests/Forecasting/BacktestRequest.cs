using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>
/// Refits each model as it moves through each instrument's data, and scores it on what came later: a quote model day by day,
/// and a density model window by window. No fit is stored.
/// </summary>
/// <param name="Instruments">The instruments, each once.</param>
/// <param name="Models">The models' ids. A density model may have settings of its own, as in <c>gjr:shocks=t</c>.</param>
public sealed record BacktestRequest(IReadOnlyList<InstrumentData> Instruments, IReadOnlyList<string> Models) : Request<BacktestResult>
{
    internal const int DefaultRebalanceDays = 7;
    internal const int DefaultWindow = 1000;
    internal const int DefaultRefit = 250;

    /// <inheritdoc cref="CalibrateRequest.Settings"/>
    [JsonConverter(typeof(SettingsConverter))]
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <inheritdoc cref="CalibrateRequest.Parameters"/>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The first day used.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last day used.</summary>
    public DateOnly? To { get; init; }

    /// <inheritdoc cref="CalibrateRequest.Rate"/>
    public double? Rate { get; init; }

    /// <inheritdoc cref="CalibrateRequest.Curve"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CurveChoice? Curve { get; init; }

    /// <inheritdoc cref="CalibrateRequest.Dividend"/>
    public double? Dividend { get; init; }

    /// <inheritdoc cref="CalibrateRequest.Exercise"/>
    public ExerciseStyle? Exercise { get; init; }

    /// <summary>
    /// The calendar days for which a hedge is held: it is closed on the first quote date that is at least this much later.
    /// </summary>
    public int RebalanceDays { get; init; } = DefaultRebalanceDays;

    /// <summary>For density models: the first day to forecast; by default the first with a full window before it.</summary>
    public DateOnly? TestFrom { get; init; }

    /// <summary>For density models: the returns that each fit uses, or with <see cref="Expanding"/> the fewest.</summary>
    public int Window { get; init; } = DefaultWindow;

    /// <summary>For density models: whether each fit uses all the returns before it.</summary>
    public bool Expanding { get; init; }

    /// <summary>For density models: the returns that are forecast before the next fit.</summary>
    public int Refit { get; init; } = DefaultRefit;

    /// <summary>For density models: the levels of value at risk and expected shortfall.</summary>
    public IReadOnlyList<double> Confidence { get; init; } = [0.975, 0.99];

    /// <summary>For density models: the numbers, from 1, of the only windows to run; by default all.</summary>
    public IReadOnlyList<int>? OnlyWindows { get; init; }

    /// <summary>The number of windows of each instrument. It is counted when the request is submitted, whatever is given.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    [JsonInclude]
    internal IReadOnlyDictionary<string, int>? WindowCounts { get; init; }

    /// <summary>The seed of every random number.</summary>
    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

    private MarketOverrides Market => new(null, Rate, Dividend, Exercise);

    private IEnumerable<QuoteModel> QuoteModels =>
        Models.Select(DensityVariant.ModelOf).Select(model => WindowCounts is null ? model.Sides[^1] : model).OfType<QuoteModel>();

    internal override Request Resolve(IDataSource source)
    {
        var models = Models.Select(DensityVariant.ModelOf).Distinct().ToList();
        if (models.Count == 0 || Instruments.Count == 0)
        {
            throw new InputException("A backtest needs at least one model and one instrument.");
        }

        if (models.Find(model => model is not (QuoteModel or ReturnModel)) is { } other)
        {
            var known = Catalog.All.Where(model => model is QuoteModel or ReturnModel).Select(model => model.Id);
            throw new InputException(
                $"{other.Id} is not fitted to option quotes or returns. A backtest takes: {string.Join(", ", known)}.");
        }

        if (RebalanceDays < 1)
        {
            throw new InputException($"A hedge must be held for at least 1 day, but {RebalanceDays} is given.");
        }

        ModelArguments.Check([.. models.SelectMany(model => model.Sides)], Settings, Parameters);
        Market.Check();
        InstrumentName.CheckAll(Instruments.Select(input => input.Instrument));
        _ = CalibrationWindows.Of(From, To, null, null);
        var resolved = this with
        {
            Models = [.. Models.Select(NameOf).Distinct()],
            Curve = Curve?.Resolve(source, Rate),
            Instruments = [.. Instruments.Select(input => PriorFits.Pin(input, models, Settings, source))],
        };

        // Without windows, a model with two sides is tested on quotes.
        var isOnQuotes = models.TrueForAll(model => model.Sides[^1] is QuoteModel) && models.Exists(model => model.OnQuotes is not null)
            && source.GetDataset(Instruments[0].Dataset) is QuoteChain;
        return resolved with { WindowCounts = isOnQuotes ? null : new WindowItems(resolved).Count(source) };
    }

    internal override IReadOnlyList<WorkItem> Split() =>
    [
        .. from input in Instruments
           from model in QuoteModels
           select new WorkItem(input.Instrument, model.Id, source => Plan(source, input, model)),
        .. new WindowItems(this).Split(),
    ];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items)
    {
        var ofQuotes = Instruments.Count * QuoteModels.Count();
        var scored = items.Take(ofQuotes).Where(item => item.Value is not null);
        return new BacktestResult([.. scored.Select(item => item.Value.To<QuoteBacktest>())])
        {
            DensityModels = [.. new WindowItems(this).Join(items.Skip(ofQuotes))],
            Warnings =
                [.. ofQuotes > 0 ? Market.Warnings : ModelArguments.IdleBesideHistories(Market), .. DensityVariant.WarningsAmong(Models)],
        };
    }

    private static string NameOf(string text) =>
        DensityVariant.ModelOf(text) is ReturnModel ? DensityVariant.Parse(text).Name : Catalog.Find(text).Id;

    private Computation<ItemResult> Plan(IDataSource source, InstrumentData input, QuoteModel model)
    {
        var chain = source.GetDataset(input.Dataset) as QuoteChain
            ?? throw new InputException($"{model.Id} is fitted to option quotes, and this data holds none.");
        var options = new CalibrationOptions
        {
            Settings = ModelArguments.SettingsOf(model, Settings),
            Pinned = ModelArguments.ParametersOf(model, Parameters),
            Training = new DateWindow(From, To),
            Market = Market with { Curve = Curve?.Open(source) },
            Seed = Seed,
            Prior = PriorFits.Find(input, model, Settings, source),
        };
        return new QuoteBacktester(input.Instrument, model, options, RebalanceDays).Run(chain).Select(outcome =>
        {
            var reasons = outcome.Scores is null
                ? outcome.Failures.Append("No day could be priced from the day before.")
                : outcome.Failures;
            return new ItemResult
            {
                Value = outcome.Scores is null ? null : Json.ToElement(outcome.Scores),
                Failures = [.. reasons.Select(reason => new Failure(input.Instrument, model.Id, reason))],
            };
        });
    }
}
