using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Modeling;

/// <summary>What is known of the regime of one observation. Regimes are in the fit's order.</summary>
/// <param name="Time">When the return ends; null for undated data.</param>
/// <param name="Return">The observation.</param>
/// <param name="Predicted">The probability of each regime before the return is seen.</param>
/// <param name="Filtered">The same once it is seen.</param>
/// <param name="Smoothed">The same given all the returns, later ones too.</param>
/// <param name="MostLikely">The regime, from 1, on the most likely path through all the returns.</param>
public sealed record RegimeStep(
    DateTime? Time,
    double Return,
    IReadOnlyList<double> Predicted,
    IReadOnlyList<double> Filtered,
    IReadOnlyList<double> Smoothed,
    int MostLikely);

/// <summary>A density model with hidden regimes.</summary>
internal interface IRegimeModel
{
    /// <summary>The regimes of each scored step of the fit's sample.</summary>
    IReadOnlyList<RegimeStep> Decode(Fit fit, ReturnSample sample);

    /// <summary>The probability of each regime some steps after the last observation; null if it depends on the returns between.</summary>
    IReadOnlyList<double>? RegimesAhead(Fit fit, int steps);
}
