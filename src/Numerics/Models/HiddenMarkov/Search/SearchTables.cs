using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>Shows how the starts of a search fared.</summary>
internal static class SearchTables
{
    public static IEnumerable<Table> Of(SearchDiagnostics search)
    {
        var winner = search.Starts[search.Winner - 1];
        yield return Table.OfFacts(
            Text.Count(search.Starts.Count, "start"),
            ("winner", $"start {winner.Start}, {Json.NameOf(winner.Stop)} after {Text.Count(winner.Iterations, "iteration")}"),
            ("stopped", string.Join(", ", search.Stops.Where(stop => stop.Value > 0).Select(stop => $"{stop.Value} {stop.Key}"))),
            ("reached the best", search.ReachedBest),
            ("spurious", $"{search.Spurious} ({search.Collapsed} collapsed)"),
            ("forecast", search.Averaged is [] ? null : $"the mean over the sound starts ({search.Averaged.Count} distinct)"));
        if (search.Specifications.Count > 0)
        {
            var rows = search.Specifications.Select(score =>
                new object[] { score.Specification, score.FreeParameters, score.LogLikelihood, score.Bic, score.Sound ? "" : "unsound" });
            Column[] headings = ["specification", "parameters", new("log-lik", "F2"), new("BIC", "F1"), ""];
            yield return new Table("Specifications by BIC", headings, rows)
            {
                Note = "The first is the one stored. All are scored on the same returns.",
            };
        }


        if (search.Optima is { } optima)
        {
            Column[] columns =
            [
                "",
                .. ((string[])["lowest", "25%", "median", "75%", "highest"]).Select(heading => new Column(heading, "F4")),
            ];
            object?[][] scores = search.TestScores is { } spread ? [Row("test score", spread)] : [];
            yield return new Table("Spread of the sound starts", columns, [Row("log-likelihood", optima), .. scores]);
        }
    }

    private static object?[] Row(string name, Spread spread) =>
        [name, spread.Minimum, spread.LowerQuartile, spread.Median, spread.UpperQuartile, spread.Maximum];
}
