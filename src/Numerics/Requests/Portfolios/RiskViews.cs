using System.Globalization;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The tables and charts of a book's risk.</summary>
internal sealed class RiskViews(RiskResult result)
{
    private const int RowsShown = 10;

    // Money is shown to about five digits of the value at risk.
    private string Money => $"N{(int)Math.Clamp(4 - Math.Floor(Math.Log10(Size)), 0, 12)}";

    private double Size => result.ValueAtRisk is null or 0 ? 100 : Math.Abs(result.ValueAtRisk.Value);

    public IEnumerable<Table> Describe() =>
        result.ValueAtRisk is null ? [] : [Answers(), Work(), WithTrade(), ByInstrument(), Largest()];

    public IEnumerable<Chart> Plot()
    {
        if (result.ValueAtRisk is not { } loss)
        {
            yield break;
        }

        double[] percents = [.. result.Tail.Select(point => 100 * point.Probability)];
        Trace[] repriced = result.Sample.Count == 0
            ? []
            : [new("repriced", TraceStyle.Points, [.. result.Tail.Select(point => -point.Repriced!.Value)], percents)];
        yield return new(
            "The tail of the loss",
            "loss",
            "probability of a larger loss, %",
            [new("delta-gamma", TraceStyle.Line, [.. result.Tail.Select(point => -point.DeltaGamma)], percents), .. repriced])
        {
            Markers = [new("VaR", loss), new("ES", result.ExpectedShortfall!.Value)],
        };
        if (result.Sample.Count > 0)
        {
            double[] approximate = [.. result.Sample.Select(scenario => scenario.DeltaGamma)];
            double[] ends = [approximate.Min(), approximate.Max()];
            Trace[] traces =
            [
                new("scenarios", TraceStyle.Points, approximate, [.. result.Sample.Select(scenario => scenario.Repriced)]),
                new("no error", TraceStyle.Reference, ends, ends),
                new("VaR", TraceStyle.Reference, ends, [-loss, -loss]),
            ];
            yield return new("Repriced scenarios against delta-gamma", "delta-gamma profit", "repriced profit", traces)
            {
                Note = "A screen is safe when no point on the right falls under the line of the value at risk.",
            };
        }
    }

    public Table Export() => new(
        "Positions",
        [
            "row", "name", "instrument", "type", "strike", "maturity", "quantity", "model", "version", "price", "value",
            "marginalValueAtRisk", "contribution",
        ],
        result.Positions.Select(row => new object?[]
        {
            row.Row, row.Name, row.Instrument, row.Type, row.Strike, row.Maturity?.ToString(), row.Quantity, row.Model, row.Version,
            row.Price, row.Value, row.MarginalValueAtRisk, row.Contribution,
        }));

    private Table Answers() => new(
        $"Loss over {result.Horizon:G6} trading day{(result.Horizon == 1 ? "" : "s")} at {result.Confidence * 100:G8}% confidence",
        ["estimator", new("VaR", Money), new("from", Money), new("to", Money), new("ES", Money), new("from", Money), new("to", Money)],
        [
            .. result.Estimates.OrderBy(row => row.Estimator != result.Estimator).Select(row => new object?[]
            {
                row.Estimator, row.ValueAtRisk, row.ValueAtRiskInterval.Lower, row.ValueAtRiskInterval.Upper,
                row.ExpectedShortfall, row.ExpectedShortfallInterval.Lower, row.ExpectedShortfallInterval.Upper,
            }),
            ["delta-gamma", result.DeltaGamma!.ValueAtRisk, null, null, result.DeltaGamma.ExpectedShortfall, null, null],
        ])
    {
        Note = result.Estimates.Count == 0
            ? null
            : "The first row is the answer. The intervals are 95% ones, for the error of the scenarios alone.",
    };

    private Table Work()
    {
        var repriced =
            $"{result.Revaluations} of {result.Scenarios} ({100.0 * result.Revaluations / result.Scenarios:F1}%), "
            + $"{result.RevaluationsSaved} saved";
        var audit =
            $"{(result.Screening?.AuditPassed == true ? "passed" : "failed")}, on {Text.Count(result.Screening?.Audited ?? 0, "scenario")}";
        var (returns, from, to, rank, components, explained) = result.Covariance!;
        var dates = from is null ? "" : $", {Text.Of(from.Value)} to {Text.Of(to!.Value)}";
        return Table.OfFacts(
            "The book and the work",
            ("value", result.Value!.Value.ToString(Money, CultureInfo.InvariantCulture)),
            ("positions", result.Positions.Count),
            ("method", result.Method),
            ("scenarios repriced", result.Scenarios == 0 ? null : repriced),
            ("audit", result.Screening?.AuditPassed is null ? null : audit),
            (
                "disagreements",
                result.Disagreements is null ? null : $"{result.Disagreements}, a tail correlation of {result.IndicatorCorrelation:F2}"),
            ("covariance", returns is null ? null : $"{returns} returns{dates}"),
            ("components", components < rank ? $"{components}, with {100 * explained:F1}% of the variance" : null));
    }

    private Table WithTrade() => new(
        "With the trade",
        ["", new("VaR", Money), new("ES", Money)],
        result.Trade is var (_, risk, shortfall, addedRisk, addedShortfall)
            ? [["after", risk, shortfall], ["change", addedRisk, addedShortfall]]
            : []);

    private Table ByInstrument() => new(
        "By underlying",
        ["instrument", "spot", new("volatility", "F4"), new("value", Money), new("contribution to VaR", Money)],
        result.Instruments.OrderByDescending(row => row.Contribution).Select(row =>
            new object?[] { row.Instrument, row.Spot, row.Volatility, row.Value, row.Contribution }));

    private Table Largest() => new(
        result.Positions.Count > RowsShown ? $"The {RowsShown} positions that matter most" : "By position",
        [
            "position", "instrument", "type", "strike", "maturity", new("quantity", "G8"), "price", new("marginal VaR", "G4"),
            new("contribution", Money),
        ],
        result.Positions.OrderByDescending(row => Math.Abs(row.Contribution)).Take(RowsShown).Select(row => new object?[]
        {
            row.Name ?? $"row {row.Row}", row.Instrument, row.Type, row.Strike, row.Maturity?.ToString(), row.Quantity, row.Price,
            row.MarginalValueAtRisk, row.Contribution,
        }))
    {
        Note = "Marginal VaR is for one more unit. To write every position, give --out FILE.csv.",
    };
}
