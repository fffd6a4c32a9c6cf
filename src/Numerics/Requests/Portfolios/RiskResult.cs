using CalGrid.Numerics.Analytics.Risk;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>One position's part in the risk of its book.</summary>
/// <param name="Model">That of the fit that it was priced from, if any.</param>
/// <param name="Price">Of one unit.</param>
/// <param name="MarginalValueAtRisk">What one more unit adds to the value at risk.</param>
/// <param name="Contribution">That times the quantity. The contributions add up to the value at risk.</param>
public sealed record PositionRisk(
    int Row,
    string? Name,
    string Instrument,
    PositionType Type,
    double? Strike,
    Maturity? Maturity,
    double Quantity,
    string? Model,
    int? Version,
    double Price,
    double Value,
    double MarginalValueAtRisk,
    double Contribution);

/// <summary>One underlying, with the sums over its positions.</summary>
/// <param name="Volatility">Yearly, by the covariance.</param>
public sealed record InstrumentRisk(string Instrument, double Spot, double Volatility, double Value, double Contribution);

/// <summary>The risk of the book with a trade added, in the same scenarios, and what the trade adds.</summary>
/// <param name="Value">The trade's own.</param>
public sealed record TradeRisk(
    double Value, double ValueAtRisk, double ExpectedShortfall, double MarginalValueAtRisk, double MarginalExpectedShortfall);

/// <summary>The covariance that was used.</summary>
/// <param name="Observations">The returns that it was estimated from; null if it was given.</param>
/// <param name="Components">The principal components kept.</param>
/// <param name="ExplainedVariance">Their share of the total.</param>
public sealed record CovarianceSummary(int? Observations, DateTime? From, DateTime? To, int Rank, int Components, double ExplainedVariance);

/// <summary>The answer to a <see cref="RiskRequest"/>. Value at risk and expected shortfall are positive for a loss.</summary>
/// <param name="Method">Which scenarios were repriced.</param>
/// <param name="Confidence">The chance that the loss does not exceed the value at risk.</param>
/// <param name="Horizon">In trading days.</param>
public sealed record RiskResult(RiskMethod Method, double Confidence, double Horizon) : Result
{
    /// <summary>The one that answered; null for the delta-gamma method.</summary>
    public RiskEstimator? Estimator { get; init; }

    /// <summary>The book's value today.</summary>
    public double? Value { get; init; }

    /// <summary>The loss that is not exceeded with the confidence.</summary>
    public double? ValueAtRisk { get; init; }

    /// <summary>Null for the delta-gamma method, which does not simulate.</summary>
    public ConfidenceInterval? ValueAtRiskInterval { get; init; }

    /// <summary>The mean loss beyond the value at risk.</summary>
    public double? ExpectedShortfall { get; init; }

    /// <summary>Null for the delta-gamma method.</summary>
    public ConfidenceInterval? ExpectedShortfallInterval { get; init; }

    /// <summary>The scenarios drawn.</summary>
    public int Scenarios { get; init; }

    /// <summary>Those in which the book was repriced, the audited ones included.</summary>
    public int Revaluations { get; init; }

    /// <summary>The others.</summary>
    public int RevaluationsSaved => Scenarios - Revaluations;

    /// <summary>The scenarios that lie in only one of the delta-gamma tail and the true tail.</summary>
    public int? Disagreements { get; init; }

    /// <summary>The correlation of lying in the one tail and in the other.</summary>
    public double? IndicatorCorrelation { get; init; }

    /// <summary>Null unless the method is the screened one.</summary>
    public ScreeningReport? Screening { get; init; }

    /// <summary>The figures of the delta-gamma approximation.</summary>
    public DeltaGammaRisk? DeltaGamma { get; init; }

    /// <summary>The answer of each estimator that could be used.</summary>
    public IReadOnlyList<RiskEstimate> Estimates { get; init; } = [];

    /// <summary>Null without a trade.</summary>
    public TradeRisk? Trade { get; init; }

    /// <summary>Where the covariance came from.</summary>
    public CovarianceSummary? Covariance { get; init; }

    /// <summary>The underlyings, in the order of their first positions.</summary>
    public IReadOnlyList<InstrumentRisk> Instruments { get; init; } = [];

    /// <summary>The positions, in the order given.</summary>
    public IReadOnlyList<PositionRisk> Positions { get; init; } = [];

    /// <summary>Quantiles of the profit in the tail.</summary>
    public IReadOnlyList<TailPoint> Tail { get; init; } = [];

    /// <summary>Up to 400 of the repriced scenarios.</summary>
    public IReadOnlyList<RepricedScenario> Sample { get; init; } = [];

    internal override IEnumerable<Table> Describe() => new RiskViews(this).Describe();

    internal override IEnumerable<Chart> Plot() => new RiskViews(this).Plot();

    internal override Table Export() => new RiskViews(this).Export();
}
