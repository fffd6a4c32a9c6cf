using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Analytics.Hedging;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>European options of one kind that are written and hedged.</summary>
/// <param name="Strike">The strike, in the units of the spot.</param>
/// <param name="Maturity">When they end. It is the same throughout a book.</param>
public sealed record WrittenOption(double Strike, Maturity Maturity)
{
    /// <summary>A call, unless given.</summary>
    public OptionType Type { get; init; }

    /// <summary>How many are written; negative for ones that are bought.</summary>
    public double Quantity { get; init; } = 1;

    /// <summary>What messages call them, such as "book.csv, row 7"; by default their place in the list.</summary>
    [JsonInclude]
    internal string? Label { get; init; }
}

/// <summary>Where the paths of a simulated hedge come from.</summary>
public enum HedgeDynamics
{
    /// <summary>The model, from its stored fit or from given parameters.</summary>
    Model,

    /// <summary>The constant volatility and the drift of the closed forms, with any mean reversion.</summary>
    Lognormal,

    /// <summary>A volatility that switches between two values.</summary>
    TwoState,

    /// <summary>A volatility whose logarithm reverts to a mean.</summary>
    ExpOu,
}

/// <summary>
/// Measures what hedging a book of options on one underlying leaves to chance: the error of delta hedges at equal intervals, a margin
/// against random volatility, and the loss of the stop-loss hedge.
/// </summary>
/// <param name="Options">The book.</param>
public sealed record HedgeRequest(IReadOnlyList<WrittenOption> Options) : Request<HedgeResult>
{
    internal const int MostHedges = 10_000;
    internal const int MostOutcomes = 4_000_000;

    /// <summary>The instrument whose fit gives the spot, the history and the paths.</summary>
    public string? Instrument { get; init; }

    /// <summary>The fit's model, by default the instrument's only one; or without an instrument, the model of the parameters.</summary>
    public string? Model { get; init; }

    /// <summary>The fit's version; by default the current one.</summary>
    public int? Version { get; init; }

    /// <inheritdoc cref="SimulateRequest.Parameters"/>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The model's settings. They replace those of a fit.</summary>
    [JsonConverter(typeof(SettingsConverter))]
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The history that the volatility, drift and noise are estimated from; by default that of the fit.</summary>
    public HistorySource? History { get; init; }

    /// <summary>The first day of history that is used.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last day of history that is used.</summary>
    public DateOnly? To { get; init; }

    /// <summary>The underlying's price; by default the last close of a given history, else that of the fit.</summary>
    public double? Spot { get; init; }

    /// <inheritdoc cref="PriceRequest.Rate"/>
    public double? Rate { get; init; }

    /// <inheritdoc cref="PriceRequest.Curve"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CurveChoice? Curve { get; init; }

    /// <inheritdoc cref="PriceRequest.Dividend"/>
    public double? Dividend { get; init; }

    /// <summary>The day from which a maturity given as a date is counted; by default that of the spot, else today.</summary>
    public DateOnly? ValuationDate { get; init; }

    /// <summary>
    /// The yearly volatility to hedge at; by default that of a random volatility, of the history, or implied by the model.
    /// </summary>
    public double? Volatility { get; init; }

    /// <summary>The spot's real-world drift, a year; by default that of the history, else the rate less the dividend yield.</summary>
    public double? Drift { get; init; }

    /// <summary>The yearly speed at which the log price returns to its trend.</summary>
    public double? Reversion { get; init; }

    /// <summary>The trend's level today, as a log price; by default the log of the spot.</summary>
    public double? Level { get; init; }

    /// <summary>Whether to take the reversion, its level and the drift from the history.</summary>
    public bool EstimateReversion { get; init; }

    /// <summary>The numbers of equally spaced hedges; by default one a trading day.</summary>
    public IReadOnlyList<int> Hedges { get; init; } = [];

    /// <summary>A root-mean-square error for which to find the hedges needed.</summary>
    public double? TargetRmse { get; init; }

    /// <summary>The probabilities whose quantiles are wanted.</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = [0.01, 0.05, 0.5, 0.95, 0.99];

    /// <summary>The multiples of the safety margin to quote.</summary>
    public IReadOnlyList<double> Safety { get; init; } = [0, 1, 2, 4];

    /// <summary>A probability of ending without a loss, for which to find the multiple.</summary>
    public double? TargetSuccess { get; init; }

    /// <summary>The volatility noise; by default that of a random volatility, or else estimated from the history.</summary>
    public double? Noise { get; init; }

    /// <summary>The window of that estimate, in steps of the history.</summary>
    public int Lags { get; init; } = 40;

    /// <summary>Losses of the stop-loss hedge whose probability of being exceeded is wanted.</summary>
    public IReadOnlyList<double> Losses { get; init; } = [];

    /// <summary>By default a random volatility that is given, else the model, else lognormal.</summary>
    public HedgeDynamics? Dynamics { get; init; }

    /// <summary>A random volatility.</summary>
    public TwoStateVolatility? TwoState { get; init; }

    /// <summary>Another.</summary>
    public ExpOuVolatility? ExpOu { get; init; }

    /// <summary>The paths simulated; 0 for none. By default 100,000, or fewer if they are long.</summary>
    public int? Paths { get; init; }

    /// <summary>The seed of every random number.</summary>
    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

    internal IRandomVolatility? RandomVolatility => (IRandomVolatility?)TwoState ?? ExpOu;

    /// <summary>Parameters without a fit are read as those of prices, as <see cref="PriceRequest"/> reads them.</summary>
    internal Model? ModelOf(Fit? fit) =>
        fit is not null ? Catalog.Of(fit) : Model is null ? null : StoredFits.Checked(Catalog.FindPricer(Model));

    internal override Request Resolve(IDataSource source)
    {
        new HedgeLimits(this).Check();
        var fits = new StoredFits(source);
        var fit = Instrument is null ? null : fits.Choose(Instrument, Model is null ? [] : [Model], Version);
        var model = ModelOf(fit);
        ModelArguments.Check(model is null ? [] : [model], Settings, Parameters);
        var fitted = fit is null || History is not null ? null : fits.FindHistory(fit.Instrument, fit);
        var resolved = this with
        {
            Options = [.. Options.Select((option, index) => option with { Label = option.Label ?? $"Option {index + 1}" })],
            Model = model?.Id,
            Version = fit?.Version,
            History = History is not null ? fits.Resolve(History, []) : fitted is null ? null : HistorySource.Of(fitted),
            Hedges = [.. Hedges.Distinct().Order()],
            Dynamics = Dynamics ?? (TwoState is not null ? HedgeDynamics.TwoState
                : ExpOu is not null ? HedgeDynamics.ExpOu
                : model is null || Reversion > 0 || EstimateReversion ? HedgeDynamics.Lognormal
                : HedgeDynamics.Model),
        };
        var day = new HedgeTask(resolved with { Curve = null }, fits).ValuationDate;
        resolved = resolved with { ValuationDate = day, Curve = Curve?.Fix(source, Rate, day) ?? fits.StoredCurve(fit, Rate, null) };

        // Planning is light, and lets the model refuse its parameters before any work is queued.
        _ = new HedgeTask(resolved, fits).Plan();
        return resolved;
    }

    internal override bool IsLight(IDataSource source) => new HedgeTask(this, new StoredFits(source)).EstimateSeconds() <= 1.5;

    internal override IReadOnlyList<WorkItem> Split() =>
    [
        new(Instrument, Model ?? "hedge", source =>
            new HedgeTask(this, new StoredFits(source)).Plan().Select(result => new ItemResult { Value = Json.ToElement(result) })),
    ];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items) =>
        items[0].HasAnswer
            ? items[0].Value.To<HedgeResult>()
            : new HedgeResult { Instrument = Instrument, Model = Model, Version = Version };
}
