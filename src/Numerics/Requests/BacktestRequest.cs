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

/// <summary>Refits each model to each day of each instrument's quotes, and scores it on later days. No fit is stored.</summary>
/// <param name="Instruments">The instruments, each once.</param>
/// <param name="Models">The models' ids.</param>
public sealed record BacktestRequest(IReadOnlyList<InstrumentData> Instruments, IReadOnlyList<string> Models) : Request<BacktestResult>
{
    internal const int DefaultRebalanceDays = 7;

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

    /// <inheritdoc cref="CalibrateRequest.Dividend"/>
    public double? Dividend { get; init; }

    /// <inheritdoc cref="CalibrateRequest.Exercise"/>
    public ExerciseStyle? Exercise { get; init; }

    /// <summary>
    /// The calendar days for which a hedge is held: it is closed on the first quote date that is at least this much later.
    /// </summary>
    public int RebalanceDays { get; init; } = DefaultRebalanceDays;

    /// <summary>The seed of every random number.</summary>
    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

    private MarketOverrides Market => new(null, Rate, Dividend, Exercise);

    internal override Request Resolve(IDataSource source)
    {
        var models = Models.Select(Catalog.Find).Distinct().ToList();
        if (models.Count == 0 || Instruments.Count == 0)
        {
            throw new InputException("A backtest needs at least one model and one instrument.");
        }

        if (models.Find(model => model is not QuoteModel) is { } other)
        {
            var known = Catalog.All.OfType<QuoteModel>().Select(model => model.Id);
            throw new InputException($"{other.Id} is not fitted to option quotes. A backtest takes: {string.Join(", ", known)}.");
        }

        if (RebalanceDays < 1)
        {
            throw new InputException($"A hedge must be held for at least 1 day, but {RebalanceDays} is given.");
        }

        ModelArguments.Check(models, Settings, Parameters);
        Market.Check();
        InstrumentName.CheckAll(Instruments.Select(input => input.Instrument));
        _ = CalibrationWindows.Of(From, To, null, null);
        return this with { Models = [.. models.Select(model => model.Id)] };
    }

    internal override IReadOnlyList<WorkItem> Split() =>
    [
        .. from input in Instruments
           from model in Models
           select new WorkItem(input.Instrument, model, source => Plan(source, input, (QuoteModel)Catalog.Find(model))),
    ];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items) =>
        new BacktestResult([.. items.Where(item => item.Value is not null).Select(item => item.Value.To<QuoteBacktest>())])
        {
            Warnings = [.. Market.Warnings],
        };

    private Computation<ItemResult> Plan(IDataSource source, InstrumentData input, QuoteModel model)
    {
        var chain = source.GetDataset(input.Dataset) as QuoteChain
            ?? throw new InputException($"{model.Id} is fitted to option quotes, and this data holds none.");
        var options = new CalibrationOptions
        {
            Settings = ModelArguments.SettingsOf(model, Settings),
            Pinned = ModelArguments.ParametersOf(model, Parameters),
            Training = new DateWindow(From, To),
            Market = Market,
            Seed = Seed,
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
