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
            ("spurious", $"{search.Spurious} ({search.Collapsed} collapsed)"));

        if (search.Optima is { } optima)
        {
            Column[] columns = ["", .. ((string[])["lowest", "25%", "median", "75%", "highest"]).Select(heading => new Column(heading, "F4"))];
            object?[][] scores = search.TestScores is { } spread ? [Row("test score", spread)] : [];
            yield return new Table("Spread of the sound starts", columns, [Row("log-likelihood", optima), .. scores]);
        }
    }

    private static object?[] Row(string name, Spread spread) =>
        [name, spread.Minimum, spread.LowerQuartile, spread.Median, spread.UpperQuartile, spread.Maximum];
}
