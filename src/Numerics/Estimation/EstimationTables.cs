using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Estimation;

/// <summary>Shows what the likelihood engine found.</summary>
internal static class EstimationTables
{
    /// <param name="part">Which likelihood this is, for a model that has several.</param>
    public static IEnumerable<Table> Describe(Model model, Fit fit, EstimationReport report, string? part = null)
    {
        string Title(string title) => part is null ? title : $"{title}: {part}";
        yield return Estimates(Title("Estimates"), model, fit, report);
        if (report.Specifications.Count > 1)
        {
            yield return Specifications(Title("Specifications by BIC"), report);
        }

        if (report.LikelihoodRatioTests.Count > 0)
        {
            yield return RatioTests(Title("Likelihood-ratio tests"), report);
        }

        if (report.Profiles.Count > 0)
        {
            yield return Intervals(Title("95% profile-likelihood intervals"), fit, report);
        }
    }

    private static Table Estimates(string title, Model model, Fit fit, EstimationReport report)
    {
        var rows = report.RobustStandardErrors.Select(robust => new object?[]
        {
            robust.Key, fit.Parameters[robust.Key].Number, fit.StandardErrors[robust.Key].Number, robust.Value,
            model.FindParameter(robust.Key)?.Unit,
        });
        var origin = report.WarmStartVersion is { } version
            ? $"warm start from version {version}"
            : $"{report.StartsAtBest} of {Text.Count(report.Starts, "climb")} from {Text.Count(report.GridPoints, "grid point")} agree";
        return new Table(title, ["parameter", "estimate", new("std. error", "G3"), new("robust error", "G3"), "unit"], rows)
        {
            Note = $"Stop: {Json.NameOf(report.Stop)} after {Text.Count(report.Iterations, "iteration")}; {origin}.",
        };
    }

    private static Table Specifications(string title, EstimationReport report) => new(
        title,
        ["specification", "parameters", new("log-lik", "F2"), new("AIC", "F1"), new("BIC", "F1"), "stop"],
        report.Specifications.Select(score =>
            new object[] { score.Specification, score.FreeParameters, score.LogLikelihood, score.Aic, score.Bic, Json.NameOf(score.Stop) }))
    {
        Note = "The first is the one stored.",
    };

    private static Table RatioTests(string title, EstimationReport report) => new(
        title,
        ["restricted", "wider", new("statistic", "F2"), "df", new("p-value", "G3"), "law"],
        report.LikelihoodRatioTests.Select(test => new object[]
        {
            test.Restricted, test.Wider, test.Statistic, test.DegreesOfFreedom, test.PValue,
            test.OnBoundary ? "approximate" : "chi-squared",
        }))
    {
        Note = "A small p-value rejects the restricted specification. It is approximate where the restriction lies on a boundary.",
    };

    private static Table Intervals(string title, Fit fit, EstimationReport report) => new(
        title,
        ["parameter", "lower", "estimate", "upper"],
        report.Profiles.Select(
            profile => new object?[] { profile.Parameter, profile.Lower, fit.Parameters[profile.Parameter].Number, profile.Upper }))
    {
        Note = "An end is missing where the interval reaches the edge of the parameter's range.",
    };
}
