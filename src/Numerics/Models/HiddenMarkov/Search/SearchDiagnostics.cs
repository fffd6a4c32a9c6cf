using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>The range and quartiles of a quantity over starts.</summary>
internal sealed record Spread(double Minimum, double LowerQuartile, double Median, double UpperQuartile, double Maximum)
{
    public static Spread? Of(IEnumerable<double> values) =>
        values.ToArray() is { Length: > 0 } all && all.FiveNumberSummary() is var five
            ? new(five[0], five[1], five[2], five[3], five[4])
            : null;
}

/// <summary>The best start of one specification.</summary>
internal sealed record DesignScore(string Specification, int FreeParameters, double LogLikelihood, double Bic, bool Sound);

/// <summary>An optimum, with the share of the sound starts that ended on it.</summary>
internal sealed record AveragedOptimum(double Weight, IReadOnlyDictionary<string, ParameterValue> Parameters);

/// <summary>What a fit of experts reports about its regimes and its starts.</summary>
/// <param name="Winner">The number of the start that gave the fit.</param>
/// <param name="Stop">How the winner ended.</param>
/// <param name="ExpectedStay">The mean number of steps that each regime lasts, 1 / (1 - a_ii).</param>
/// <param name="Occupancy">The expected number of training observations that each expert holds.</param>
/// <param name="Stops">How many starts ended in each way.</param>
/// <param name="ReachedBest">The starts, the winner among them, that came within 0.01 of its log-likelihood.</param>
/// <param name="Spurious">The starts with a narrow or a collapsed expert.</param>
/// <param name="Collapsed">The starts, among the spurious, with an expert at the noise floor.</param>
/// <param name="Optima">The log-likelihoods of the sound starts.</param>
/// <param name="TestScores">The test scores of the sound starts.</param>
internal sealed record SearchDiagnostics(
    int Winner,
    EmStop Stop,
    double[] ExpectedStay,
    double[] Occupancy,
    IReadOnlyDictionary<string, int> Stops,
    int ReachedBest,
    int Spurious,
    int Collapsed,
    Spread? Optima,
    Spread? TestScores,
    IReadOnlyList<StartReport> Starts)
{
    public const double SameOptimum = 0.01;

    /// <summary>Every specification of a grid, the chosen one first; empty without a grid.</summary>
    public IReadOnlyList<DesignScore> Specifications { get; init; } = [];

    /// <summary>The optima whose forecasts are averaged, the winner first; empty if it forecasts alone.</summary>
    public IReadOnlyList<AveragedOptimum> Averaged { get; init; } = [];

    public static SearchDiagnostics Of(SearchResult search, ExpertParameters model)
    {
        var (starts, winner, _, _) = search;
        var sound = starts.Where(start => start.Verdict == Verdict.Sound).ToList();
        return new SearchDiagnostics(
            winner.Start,
            winner.Stop,
            [.. model.Transition.Select((row, regime) => row[regime] < 1 - 1e-14 ? 1 / (1 - row[regime]) : double.PositiveInfinity)],
            winner.Occupancy,
            Enum.GetValues<EmStop>().ToDictionary(Json.NameOf, stop => starts.Count(start => start.Stop == stop)),
            starts.Count(start => Math.Abs(start.LogLikelihood - winner.LogLikelihood) <= SameOptimum),
            starts.Count - sound.Count,
            starts.Count(start => start.Verdict == Verdict.Collapsed),
            Spread.Of(sound.Select(start => start.LogLikelihood)),
            Spread.Of(sound.Select(start => start.TestScore).OfType<double>()),
            starts);
    }

    /// <summary>What the user should be told without having to ask.</summary>
    public IEnumerable<string> Warnings()
    {
        var winner = Starts[Winner - 1];
        var higher = Starts.Count(start => start.LogLikelihood > winner.LogLikelihood + SameOptimum);
        if (winner.Verdict != Verdict.Sound)
        {
            yield return $"Every start is spurious ({Collapsed} of {Starts.Count} collapsed), the winner too: one of its experts fits "
                + "a few observations, or exactly repeated returns, almost without error. "
                + "Look for stale prices or outliers, or use fewer experts.";
        }
        else if (higher > 0)
        {
            yield return $"{Text.Count(higher, "start")} had a higher likelihood through a spurious expert and lost to the best sound one "
                + $"({Spurious} of {Starts.Count} were spurious, {Collapsed} of them collapsed).";
        }

        if (Stop == EmStop.IterationCap)
        {
            yield return $"The winning start reached the iteration cap of {winner.Iterations} and has not converged, "
                + "so it replaces no converged fit as current. Raise the cap with --set iterations=N.";
        }

        if (Stop == EmStop.LikelihoodFell)
        {
            yield return $"The winning start has not converged: its likelihood fell at iteration {winner.Iterations}, "
                + "and the point before is reported.";
        }
    }
}
