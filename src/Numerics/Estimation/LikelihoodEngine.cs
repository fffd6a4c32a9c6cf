using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Estimation;

/// <summary>
/// The specification that won, its estimates in the order of its unknowns, and a fit that lacks only what the model adds.
/// </summary>
internal sealed record Estimate<TLikelihood>(TLikelihood Likelihood, double[] Parameters, Fit Fit, EstimationReport Report);

/// <summary>
/// Maximum likelihood for any model: searches every specification side by side, chooses by BIC, and measures the winner's
/// uncertainty. A model supplies its <see cref="Likelihood"/>s and declares <see cref="EstimationSettings.All"/>.
/// </summary>
internal static class LikelihoodEngine
{
    private const int MostSpecifications = 1000;

    /// <param name="restrictions">Special cases that are fitted only to be tested against the specifications, and cannot win.</param>
    /// <exception cref="InputException">
    /// A pinned parameter belongs to no specification, or no specification has a finite likelihood.
    /// </exception>
    public static Computation<Estimate<TLikelihood>> Maximize<TLikelihood>(
        IEnumerable<TLikelihood> specifications, CalibrationOptions options, IEnumerable<TLikelihood>? restrictions = null)
        where TLikelihood : Likelihood
    {
        var spaces = specifications.Take(MostSpecifications + 1).Select(likelihood => new SearchSpace(likelihood, options.Pinned)).ToList();
        Check(spaces, options);
        var restricted = (restrictions ?? []).Select(likelihood => new SearchSpace(likelihood, options.Pinned));
        return Computation.All(spaces.Concat(restricted).Select(space => MultiStart.Plan(space, options))).Then(searches =>
        {
            var ranked = Rank([.. searches.Take(spaces.Count)]);
            var (space, best) = (ranked[0].Space, ranked[0].Best);
            var iterationCap = options.Settings.Get(EstimationSettings.Iterations);
            var profiled = options.Settings.Get(EstimationSettings.Profiles) ? space.Free : [];
            return Computation
                .Map(profiled, (unknown, cancellation) => LikelihoodProfile.Trace(space, best, unknown, iterationCap, cancellation))
                .Select(profiles => Conclude<TLikelihood>(ranked, searches.Skip(spaces.Count), profiles, options));
        });
    }

    private static void Check(List<SearchSpace> spaces, CalibrationOptions options)
    {
        if (spaces.Count > MostSpecifications)
        {
            throw new InputException($"The settings given make more than {MostSpecifications} specifications. Shorten their lists.");
        }

        var known = spaces.SelectMany(space => space.Likelihood.Unknowns).Select(unknown => unknown.Name).Distinct().ToList();
        if (options.Pinned.Keys.Except(known).FirstOrDefault() is { } stray)
        {
            throw new InputException(
                $"The parameter '{stray}' cannot be pinned: with {spaces[0].Likelihood.Label} the parameters are "
                + $"{string.Join(", ", known)}.");
        }
    }

    private static List<Search> Rank(IReadOnlyList<Search> searches)
    {
        var ranked = searches.OrderBy(search => search.Best.Stop == StopReason.NotFinite).ThenBy(search => search.Bic).ToList();
        if (ranked[0].Best.Stop != StopReason.NotFinite)
        {
            return ranked;
        }

        var space = ranked[0].Space;
        var start = space.Parameters(space.Point(ranked[0].Best.Point));
        throw new InputException(space.Likelihood.Constraints.FirstOrDefault(constraint => !(constraint.Slack(start) >= 0)) is { } broken
            ? space.Pinned.Count > 0
                ? $"The pinned parameters cannot meet the constraint {broken.Rule}. Change or free one of them."
                : $"No starting point meets the constraint {broken.Rule}, so the model cannot be fitted to this data."
            : "The likelihood is not finite at any starting point. Check the data's scale and any pinned parameters.");
    }

    private static Estimate<TLikelihood> Conclude<TLikelihood>(
        List<Search> ranked,
        IEnumerable<Search> restricted,
        IReadOnlyList<LikelihoodProfile> profiles,
        CalibrationOptions options)
        where TLikelihood : Likelihood
    {
        var (winner, space, best) = (ranked[0], ranked[0].Space, ranked[0].Best);
        var uncertainty = Uncertainty.At(space, best.Point);
        var fit = new Fit
        {
            Observations = space.Likelihood.Observations,
            Parameters = space.Name(best.Point).ToDictionary(pair => pair.Key, pair => (ParameterValue)pair.Value),
            StandardErrors = uncertainty.Classic.ToDictionary(pair => pair.Key, pair => (ParameterValue)pair.Value),
            Warnings = [.. StopWarnings(ranked), .. uncertainty.Warnings, .. ProfileWarnings(profiles, best)],
            Sound = best.Stop == StopReason.Converged,
            LogLikelihood = best.Value,
            FreeParameters = space.Free.Count,
            Settings = space.Likelihood.Choices,
        };
        return new Estimate<TLikelihood>((TLikelihood)space.Likelihood, best.Point, fit, new EstimationReport
        {
            Stop = best.Stop,
            Iterations = best.Iterations,
            Evaluations = best.Evaluations,
            GridPoints = winner.GridPoints,
            Starts = winner.Climbs.Count,
            StartsAtBest = winner.AtBest.Count(),
            WarmStartVersion = winner.GridPoints == 0 ? options.Previous?.Version : null,
            RobustStandardErrors = uncertainty.Robust,
            OnBounds = uncertainty.OnBounds,
            Specifications = [.. ranked.Select(Score)],
            LikelihoodRatioTests = [.. RatioTests([.. ranked, .. restricted.Where(search => search.Best.Stop == StopReason.Converged)])],
            Profiles = profiles,
        });
    }

    private static SpecificationScore Score(Search search) => new(
        search.Space.Likelihood.Label,
        search.Space.Free.Count,
        search.Best.Value,
        search.Aic,
        search.Bic,
        search.Best.Stop,
        search.Space.Name(search.Best.Point));

    private static IEnumerable<string> StopWarnings(List<Search> ranked) =>
        from search in ranked
        where search.Best.Stop != StopReason.Converged
        let subject = ranked.Count == 1 ? "The search" : $"The search for {search.Space.Likelihood.Label}"
        select search.Best.Stop switch
        {
            StopReason.IterationCap => $"{subject} reached its iteration cap before it converged. Raise it with --set iterations=N.",
            StopReason.Stalled => $"{subject} stalled before it converged: the likelihood has a slope there, but no step raises it.",
            _ => $"{subject} found no point with a finite likelihood.",
        };

    private static IEnumerable<string> ProfileWarnings(IReadOnlyList<LikelihoodProfile> profiles, Optimum best) =>
        from profile in profiles
        where profile.Points.Any(point => point.LogLikelihood > best.Value + 0.01)
        select $"The profile of {profile.Parameter} rises above the optimum found, which is thus a local one. Raise the setting 'starts'.";

    private static IEnumerable<LikelihoodRatioTest> RatioTests(List<Search> ranked) =>
        from wider in ranked
        from restricted in ranked
        let freedom = wider.Space.Free.Count - restricted.Space.Free.Count
        let nesting = freedom > 0 ? restricted.Space.Likelihood.NestingIn(wider.Space.Likelihood) : Nesting.None
        let statistic = Math.Max(0, 2 * (wider.Best.Value - restricted.Best.Value))
        where nesting != Nesting.None && double.IsFinite(statistic) && HaveSamePins(restricted.Space, wider.Space)
        select new LikelihoodRatioTest(
            restricted.Space.Likelihood.Label,
            wider.Space.Likelihood.Label,
            statistic,
            freedom,
            TestOutcome.OfRatio(statistic, freedom).PValue,
            nesting == Nesting.Boundary);

    // A pin that only the wider specification has may shut the restricted one out of it.
    private static bool HaveSamePins(SearchSpace restricted, SearchSpace wider) =>
        restricted.Likelihood.Unknowns.Count - restricted.Free.Count == wider.Likelihood.Unknowns.Count - wider.Free.Count;
}
