using System.Globalization;
using CalGrid.Numerics.Analytics.Risk;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>One position's part in the risk of its book.</summary>
/// <param name="Model">That of the fit that it was priced from, if any.</param>
/// <param name="Price">Of one unit.</param>
/// <param name="MarginalValueAtRisk">What one more unit adds to the value at risk.</param>
/// <param name="Contribution">That times the quantity. The contributions add up to the value at risk.</param>
public sealed record PositionRisk(
    string Label,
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
    private const int RowsShown = 10;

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

    // Money is shown to about five digits of the value at risk.
    private string Money =>
        $"N{(int)Math.Clamp(4 - Math.Floor(Math.Log10(Math.Abs(ValueAtRisk is null or 0 ? 100 : ValueAtRisk.Value))), 0, 12)}";

    internal override IEnumerable<Table> Describe() =>
        ValueAtRisk is null ? [] : [Answers(), Work(), WithTrade(), ByInstrument(), Largest()];

    internal override IEnumerable<Chart> Plot()
    {
        if (ValueAtRisk is not { } loss)
        {
            yield break;
        }

        double[] percents = [.. Tail.Select(point => 100 * point.Probability)];
        Trace[] repriced = Sample.Count == 0
            ? []
            : [new("repriced", TraceStyle.Points, [.. Tail.Select(point => -point.Repriced!.Value)], percents)];
        yield return new(
            "The tail of the loss",
            "loss",
            "probability of a larger loss, %",
            [new("delta-gamma", TraceStyle.Line, [.. Tail.Select(point => -point.DeltaGamma)], percents), .. repriced])
        {
            Markers = [new("VaR", loss), new("ES", ExpectedShortfall!.Value)],
        };
        if (Sample.Count > 0)
        {
            double[] approximate = [.. Sample.Select(scenario => scenario.DeltaGamma)];
            double[] ends = [approximate.Min(), approximate.Max()];
            Trace[] traces =
            [
                new("scenarios", TraceStyle.Points, approximate, [.. Sample.Select(scenario => scenario.Repriced)]),
                new("no error", TraceStyle.Reference, ends, ends),
                new("VaR", TraceStyle.Reference, ends, [-loss, -loss]),
            ];
            yield return new("Repriced scenarios against delta-gamma", "delta-gamma profit", "repriced profit", traces)
            {
                Note = "A screen is safe when no point on the right falls under the line of the value at risk.",
            };
        }
    }

    internal override Table Export() => new(
        "Positions",
        [
            "label", "instrument", "type", "strike", "maturity", "quantity", "model", "version", "price", "value", "marginalValueAtRisk",
            "contribution",
        ],
        Positions.Select(row => new object?[]
        {
            row.Label, row.Instrument, row.Type, row.Strike, row.Maturity?.ToString(), row.Quantity, row.Model, row.Version,
            row.Price, row.Value, row.MarginalValueAtRisk, row.Contribution,
        }));

    private Table Answers() => new(
        $"Loss over {Horizon:G6} trading day{(Horizon == 1 ? "" : "s")} at {Confidence * 100:G8}% confidence",
        ["estimator", new("VaR", Money), new("from", Money), new("to", Money), new("ES", Money), new("from", Money), new("to", Money)],
        [
            .. Estimates.OrderBy(row => row.Estimator != Estimator).Select(row => new object?[]
            {
                row.Estimator, row.ValueAtRisk, row.ValueAtRiskInterval.Lower, row.ValueAtRiskInterval.Upper,
                row.ExpectedShortfall, row.ExpectedShortfallInterval.Lower, row.ExpectedShortfallInterval.Upper,
            }),
            ["delta-gamma", DeltaGamma!.ValueAtRisk, null, null, DeltaGamma.ExpectedShortfall, null, null],
        ])
    {
        Note = Estimates.Count == 0 ? null : "The first row is the answer. The intervals are 95% ones, for the error of simulation alone.",
    };

    private Table Work()
    {
        var repriced = $"{Revaluations} of {Scenarios} ({100.0 * Revaluations / Scenarios:F1}%), {RevaluationsSaved} saved";
        var audit = $"{(Screening?.AuditPassed == true ? "passed" : "failed")}, on {Text.Count(Screening?.Audited ?? 0, "scenario")}";
        var (returns, from, to, rank, components, explained) = Covariance!;
        var dates = from is null ? "" : $", {Text.Of(from.Value)} to {Text.Of(to!.Value)}";
        return Table.OfFacts(
            "The book and the work",
            ("value", Value!.Value.ToString(Money, CultureInfo.InvariantCulture)),
            ("positions", Positions.Count),
            ("method", Method),
            ("scenarios repriced", Scenarios == 0 ? null : repriced),
            ("audit", Screening?.AuditPassed is null ? null : audit),
            ("disagreements", Disagreements is null ? null : $"{Disagreements}, a tail correlation of {IndicatorCorrelation:F2}"),
            ("covariance", returns is null ? null : $"{returns} returns{dates}"),
            ("components", components < rank ? $"{components}, with {100 * explained:F1}% of the variance" : null));
    }

    private Table WithTrade() => new(
        "With the trade",
        ["", new("VaR", Money), new("ES", Money)],
        Trade is var (_, risk, shortfall, addedRisk, addedShortfall)
            ? [["after", risk, shortfall], ["change", addedRisk, addedShortfall]]
            : []);

    private Table ByInstrument() => new(
        "By underlying",
        ["instrument", "spot", new("volatility", "F4"), new("value", Money), new("contribution to VaR", Money)],
        Instruments.OrderByDescending(row => row.Contribution).Select(row =>
            new object?[] { row.Instrument, row.Spot, row.Volatility, row.Value, row.Contribution }));

    private Table Largest() => new(
        Positions.Count > RowsShown ? $"The {RowsShown} positions that matter most" : "By position",
        [
            "position", "instrument", "type", "strike", "maturity", new("quantity", "G8"), "price", new("marginal VaR", "G4"),
            new("contribution", Money),
        ],
        Positions.OrderByDescending(row => Math.Abs(row.Contribution)).Take(RowsShown).Select(row => new object?[]
        {
            row.Label, row.Instrument, row.Type, row.Strike, row.Maturity?.ToString(), row.Quantity, row.Price,
            row.MarginalValueAtRisk, row.Contribution,
        }))
    {
        Note = "Marginal VaR is for one more unit. To write every position, give --out FILE.csv.",
    };
}
