using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Estimation;

/// <summary>The likelihood engine's account of a fit. It is stored in the fit's diagnostics, so its names are fixed.</summary>
internal sealed record EstimationReport
{
    /// <summary>Why the winning climb ended.</summary>
    public required StopReason Stop { get; init; }

    public required int Iterations { get; init; }

    public required int Evaluations { get; init; }

    public required int GridPoints { get; init; }

    public required int Starts { get; init; }

    public required int StartsAtBest { get; init; }

    /// <summary>The version of the fit from which the winning climb began; null if it began on the grid.</summary>
    public int? WarmStartVersion { get; init; }

    public required IReadOnlyDictionary<string, double> RobustStandardErrors { get; init; }

    public required IReadOnlyList<string> OnBounds { get; init; }

    /// <summary>Every specification tried, the chosen one first and the rest by BIC.</summary>
    public required IReadOnlyList<SpecificationScore> Specifications { get; init; }

    public required IReadOnlyList<LikelihoodRatioTest> LikelihoodRatioTests { get; init; }

    public required IReadOnlyList<LikelihoodProfile> Profiles { get; init; }
}

/// <summary>The optimum of one specification.</summary>
internal sealed record SpecificationScore(
    string Specification,
    int FreeParameters,
    double LogLikelihood,
    double Aic,
    double Bic,
    StopReason Stop,
    IReadOnlyDictionary<string, double> Parameters);

/// <summary>A test of a specification against a wider one. A small p-value rejects the restricted one.</summary>
/// <param name="OnBoundary">Whether the restriction lies at the edge of the wider model, which makes the p-value approximate.</param>
internal sealed record LikelihoodRatioTest(
    string Restricted,
    string Wider,
    double Statistic,
    int DegreesOfFreedom,
    double PValue,
    bool OnBoundary);
