using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Analytics.Risk;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>The yearly covariance of the log returns of some instruments.</summary>
/// <param name="Instruments">The names of its rows and columns.</param>
/// <param name="Values">The rows. It must be symmetric, and may be singular.</param>
public sealed record CovarianceMatrix(IReadOnlyList<string> Instruments, IReadOnlyList<IReadOnlyList<double>> Values);

/// <summary>Measures the value at risk and expected shortfall of a book, from its instruments' stored fits and histories.</summary>
/// <param name="Positions">The book. Its values are added as they are, so they must be in one currency.</param>
public sealed record RiskRequest(IReadOnlyList<Position> Positions) : Request<RiskResult>
{
    private const int MostScenarios = 2_000_000;
    private const int MostPositions = 200_000;
    private const int FewestInTail = 5;

    /// <summary>Positions that might be added. The answer then says by how much they would change the risk.</summary>
    public IReadOnlyList<Position> Trade { get; init; } = [];

    /// <summary>The models whose fits price the positions, the preferred first; by default each instrument's only one.</summary>
    public IReadOnlyList<string> Models { get; init; } = [];

    /// <summary>Settings of those models, which replace the fits' own.</summary>
    [JsonConverter(typeof(SettingsConverter))]
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <inheritdoc cref="PriceRequest.Rate"/>
    public double? Rate { get; init; }

    /// <inheritdoc cref="PriceRequest.Curve"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CurveChoice? Curve { get; init; }

    /// <inheritdoc cref="PriceRequest.Dividend"/>
    public double? Dividend { get; init; }

    /// <summary>The day from which a maturity given as a date is counted; by default that of the latest spot, else today.</summary>
    public DateOnly? ValuationDate { get; init; }

    /// <summary>The histories for the covariance. An instrument that is not among them has that of its fit.</summary>
    public IReadOnlyList<HistorySource> Histories { get; init; } = [];

    /// <summary>The first day of history that is used.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last day of history that is used.</summary>
    public DateOnly? To { get; init; }

    /// <summary>The weight of each return in the covariance, over that of the next; 1 weighs all alike.</summary>
    public double Decay { get; init; } = 1;

    /// <summary>In place of histories: the covariance itself.</summary>
    public CovarianceMatrix? Covariance { get; init; }

    /// <summary>
    /// In place of histories: one correlation for every pair, with the volatilities of the positions or else of the fits.
    /// </summary>
    public double? Correlation { get; init; }

    /// <summary>Keeps only this many principal components of the covariance.</summary>
    public int? Components { get; init; }

    /// <summary>In trading days, of which a year has 252, or 365 if the histories have a close on every day.</summary>
    public double Horizon { get; init; } = 1;

    /// <summary>The chance that the loss does not exceed the value at risk.</summary>
    public double Confidence { get; init; } = 0.99;

    /// <summary>Screened, unless given.</summary>
    public RiskMethod Method { get; init; }

    /// <summary>The control variate, unless given. Where it would add noise, the plain estimator answers.</summary>
    public RiskEstimator Estimator { get; init; }

    /// <summary>The scenarios drawn.</summary>
    public int Scenarios { get; init; } = 10_000;

    /// <summary>The scenarios repriced at random to check the screen; by default 1% of them, and at least 30. 0 turns that off.</summary>
    public int? Audit { get; init; }

    /// <summary>The move from which the Greeks come, in standard deviations over the horizon.</summary>
    public double Bump { get; init; } = 2;

    /// <summary>The seed of every random number.</summary>
    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

    internal RiskSettings Measurement => new(1 - Confidence, Method, Estimator, Scenarios, Audit ?? Math.Max(30, Scenarios / 100));

    internal override Request Resolve(IDataSource source)
    {
        CheckLimits();
        var fits = new StoredFits(source);
        var resolved = new RiskSources(this, source, fits).Pin();

        // Planning is light, and lets a row or the covariance be refused before any work is queued.
        new RiskTask(resolved, fits).EstimateSeconds();
        return resolved;
    }

    internal override bool IsLight(IDataSource source) => new RiskTask(this, new StoredFits(source)).EstimateSeconds() <= 1.5;

    internal override IReadOnlyList<WorkItem> Split() =>
    [
        new(null, "risk", source =>
            new RiskTask(this, new StoredFits(source)).Plan().Select(result => new ItemResult { Value = Json.ToElement(result) })),
    ];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items) =>
        items[0].HasAnswer ? items[0].Value.To<RiskResult>() : new RiskResult(Method, Confidence, Horizon);

    private void CheckLimits()
    {
        new MarketOverrides(null, Rate, Dividend).Check();
        _ = Models.Select(Catalog.Find).ToList();
        _ = CalibrationWindows.Of(From, To, null, null);
        var readsHistories = Histories.Count > 0 || (From ?? To) is not null || Decay != 1;
        var fault = this switch
        {
            _ when Positions.Count == 0 || Positions.Count + Trade.Count > MostPositions =>
                $"A book has from 1 to {MostPositions} positions, but this has {Positions.Count + Trade.Count}.",
            { Confidence: not (>= 0.5 and <= 0.999999) } =>
                $"The confidence lies from 0.5 to 0.999999, such as 0.99, but is {Text.Of(Confidence)}.",
            { Horizon: not (> 0 and <= 2520) } => $"The horizon is over 0 and at most 2520 trading days, but is {Text.Of(Horizon)}.",
            { Scenarios: < 100 or > MostScenarios } => $"The scenarios number from 100 to {MostScenarios}, but are {Scenarios}.",
            { Method: not RiskMethod.DeltaGamma } when Scenarios * (1 - Confidence) < FewestInTail - 1e-6 =>
                $"At a confidence of {Text.Of(Confidence)}, fewer than {FewestInTail} of {Scenarios} scenarios lie in the tail. "
                + $"Give --scenarios {Math.Ceiling((FewestInTail / (1 - Confidence)) - 1e-3):F0} or more, or --method delta-gamma.",
            { Audit: < 0 } => $"The audit is a number of scenarios, or 0 for none, but is {Audit}.",
            { Bump: not (>= 0.001 and <= 10) } => $"The bump is from 0.001 to 10 standard deviations, but is {Text.Of(Bump)}.",
            { Decay: not (>= 0.5 and <= 1) } => $"The decay lies from 0.5 to 1, such as 0.94, but is {Text.Of(Decay)}.",
            { Correlation: not (null or (>= -1 and <= 1)) } => $"The correlation lies from -1 to 1, but is {Text.Of(Correlation!.Value)}.",
            { Components: < 1 } => $"At least one principal component must be kept, but {Components} are asked for.",
            _ when (Covariance is null ? 0 : 1) + (Correlation is null ? 0 : 1) + (readsHistories ? 1 : 0) > 1 =>
                "Give the covariance in one way: by --covariance, by --correlation, or from histories with --history, "
                + "--from, --to and --decay.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }
}
