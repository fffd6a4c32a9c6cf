namespace CalGrid.Numerics.Analytics.Risk;

/// <summary>Which scenarios are repriced.</summary>
public enum RiskMethod
{
    /// <summary>Those that the delta-gamma profit puts near the tail, and some at random to audit that.</summary>
    Screened,

    /// <summary>All of them.</summary>
    Full,

    /// <summary>None: the answer is that of the delta-gamma profit, by Fourier inversion.</summary>
    DeltaGamma,
}

/// <summary>How value at risk is read from the scenarios.</summary>
public enum RiskEstimator
{
    /// <summary>At the rank that the exact delta-gamma value at risk has among the scenarios' delta-gamma profits.</summary>
    ControlVariate,

    /// <summary>With the scenarios on each side of the delta-gamma value at risk weighted by its exact probability.</summary>
    Stratified,

    /// <summary>The sample's own quantile.</summary>
    Plain,
}

/// <summary>A 95% confidence interval for the error of simulation.</summary>
public sealed record ConfidenceInterval(double Lower, double Upper);

/// <summary>Value at risk and expected shortfall by one estimator, as positive losses.</summary>
public sealed record RiskEstimate(
    RiskEstimator Estimator,
    double ValueAtRisk,
    ConfidenceInterval ValueAtRiskInterval,
    double ExpectedShortfall,
    ConfidenceInterval ExpectedShortfallInterval);

/// <summary>The exact figures of the delta-gamma profit.</summary>
public sealed record DeltaGammaRisk(double ValueAtRisk, double ExpectedShortfall, double Mean, double StandardDeviation);

/// <summary>How the screen fared. An error is a scenario's repriced profit less its delta-gamma profit.</summary>
/// <param name="Audited">The scenarios that were repriced at random.</param>
/// <param name="AuditPassed">
/// False if they showed losses that the screen would have missed; null without an audit, or if the screen gave up by itself.
/// </param>
/// <param name="FellBack">Whether every scenario was repriced after all.</param>
/// <param name="AllowedError">The error that the screen allowed for: the worst seen, or four deviations under the mean.</param>
public sealed record ScreeningReport(
    int Audited, bool? AuditPassed, bool FellBack, double MeanError, double ErrorDeviation, double AllowedError);

/// <summary>The profit that is not reached with a given probability.</summary>
/// <param name="Repriced">Null for the delta-gamma method.</param>
public sealed record TailPoint(double Probability, double DeltaGamma, double? Repriced);

/// <summary>One scenario's profit by the delta-gamma approximation, and as repriced.</summary>
public sealed record RepricedScenario(double DeltaGamma, double Repriced);
