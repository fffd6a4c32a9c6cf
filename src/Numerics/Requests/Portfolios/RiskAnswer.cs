using CalGrid.Numerics.Analytics.Risk;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Puts what was found about a book into a <see cref="RiskResult"/>.</summary>
/// <param name="book">With the trade's positions last.</param>
/// <param name="spots">By factor.</param>
internal sealed class RiskAnswer(RiskRequest request, Book book, RiskCovariance covariance, double[] spots, IEnumerable<string> warnings)
{
    private readonly double[] _prices =
        [.. book.Groups.SelectMany(group => group.Positions.Zip(group.Prices)).OrderBy(pair => pair.First).Select(pair => pair.Second)];

    public RiskResult Of(RiskFindings held, RiskFindings? traded)
    {
        List<PositionRisk> positions =
            [.. request.Positions.Select((position, index) => PositionOf(position, index, held.Marginals[index]))];
        var byInstrument = positions.ToLookup(position => position.Instrument);
        var names = request.Positions.Concat(request.Trade).Select(position => position.Instrument).Distinct();
        var scenarios = request.Method == RiskMethod.DeltaGamma ? 0 : request.Scenarios;
        var (factors, history) = (book.Factors, covariance.History);
        return new RiskResult(request.Method, request.Confidence, request.Horizon)
        {
            Estimator = held.Estimate?.Estimator,
            Value = positions.Sum(position => position.Value),
            ValueAtRisk = held.ValueAtRisk,
            ValueAtRiskInterval = held.Estimate?.ValueAtRiskInterval,
            ExpectedShortfall = held.ExpectedShortfall,
            ExpectedShortfallInterval = held.Estimate?.ExpectedShortfallInterval,
            Scenarios = scenarios,
            Revaluations = held.Revaluations,
            Disagreements = held.Disagreements,
            IndicatorCorrelation = held.IndicatorCorrelation,
            Screening = held.Screening,
            DeltaGamma = held.DeltaGamma,
            Estimates = held.Estimates,
            Trade = traded is null ? null : TradeOf(held, traded),
            Covariance = new(history?.Count - 1, history?.From, history?.To, factors.Rank, factors.Components, factors.Explained),
            Instruments = [.. names.Select((name, factor) => InstrumentOf(name, factor, byInstrument[name]))],
            Positions = positions,
            Tail = held.Tail,
            Sample = held.Sample,
            Warnings =
            [
                .. warnings, .. CovarianceWarnings(), .. Doubts(held),
                .. traded is null ? [] : Doubts(traded).Select(doubt => $"With the trade: {doubt}"),
            ],
        };
    }

    private InstrumentRisk InstrumentOf(string name, int factor, IEnumerable<PositionRisk> own) =>
        new(name, spots[factor], covariance.Volatility(factor), own.Sum(row => row.Value), own.Sum(row => row.Contribution));

    private PositionRisk PositionOf(Position position, int index, double marginal) => new(
        position.Row!.Value,
        position.Name,
        position.Instrument,
        position.Type!.Value,
        position.IsOption ? position.Strike : null,
        position.IsOption ? position.Maturity : null,
        position.Quantity,
        position.Model,
        position.Version,
        _prices[index],
        position.Quantity * _prices[index],
        marginal,
        position.Quantity * marginal);

    private TradeRisk TradeOf(RiskFindings held, RiskFindings traded) => new(
        request.Trade.Select((position, index) => position.Quantity * _prices[request.Positions.Count + index]).Sum(),
        traded.ValueAtRisk,
        traded.ExpectedShortfall,
        traded.ValueAtRisk - held.ValueAtRisk,
        traded.ExpectedShortfall - held.ExpectedShortfall);

    private IEnumerable<string> CovarianceWarnings()
    {
        foreach (var warning in covariance.History?.Warnings ?? [])
        {
            yield return warning;
        }

        if (book.Factors is var factors && factors.Rank < factors.Count)
        {
            var cause = covariance.History?.Count <= factors.Count ? " The history is too short for so many instruments." : "";
            yield return $"The covariance is singular, of rank {factors.Rank} for {Text.Count(factors.Count, "instrument")}, "
                + $"so some mix of them counts as riskless.{cause}";
        }
    }

    private IEnumerable<string> Doubts(RiskFindings findings)
    {
        if (findings.Screening is { FellBack: true } screening)
        {
            yield return screening.AuditPassed == false
                ? "The audit failed: random scenarios showed losses that delta and gamma do not predict, so every scenario was repriced."
                : "Delta and gamma could not rule out even half of the scenarios, so every one was repriced.";
        }
        else if (findings.Screening is { AuditPassed: null } && request.Audit == 0)
        {
            yield return "Without the audit, the screen can miss losses that delta and gamma do not predict, and understate the risk.";
        }

        if (findings.Estimate is { } estimate && estimate.Estimator != request.Estimator && findings.DeltaGamma.StandardDeviation > 0)
        {
            yield return "The delta-gamma tail shares too few scenarios with the true one to reduce the noise, so the "
                + "plain estimator answers.";
        }
    }
}
