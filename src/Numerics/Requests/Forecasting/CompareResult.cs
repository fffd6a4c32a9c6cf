using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The answer to a <see cref="CompareRequest"/>.</summary>
/// <param name="Leaderboard">The models over all instruments, the best first.</param>
/// <param name="Scores">The scores, by instrument and then by model, in the order of the request.</param>
/// <param name="DieboldMariano">The tests of each pair of models on each instrument.</param>
public sealed record CompareResult(
    IReadOnlyList<Standing> Leaderboard,
    IReadOnlyList<DensityScore> Scores,
    IReadOnlyList<ModelDuel> DieboldMariano) : Result
{
    private const int MostInstrumentsReported = 8;

    private List<List<DensityScore>> Contests => [.. Scores.GroupBy(score => score.Instrument).Select(rivals => rivals.ToList())];

    // The warnings of a sound fit concern its estimates, which a comparison does not show.
    internal override IEnumerable<string> AllWarnings() => Warnings.Concat(
        from score in Scores
        where !score.Sound
        select $"{score.Instrument} {score.Model}: The fit failed its checks. {string.Join(' ', score.Warnings.Take(1))}");

    internal override IEnumerable<Table> Describe() => Contests switch
    {
        [] => [],
        [var only] => ComparisonTables.Describe(only, DieboldMariano),
        _ when Leaderboard is [] => [ComparisonTables.Winners(Scores, DieboldMariano)],
        _ => [ComparisonTables.Leaderboard(Leaderboard), ComparisonTables.Winners(Scores, DieboldMariano)],
    };

    internal override IEnumerable<Section> Report(IDataSource source)
    {
        var contests = Contests;
        var omitted = $"Only the first {MostInstrumentsReported} of {contests.Count} instruments are shown in full.";
        var details = contests.Take(MostInstrumentsReported).Select(rivals =>
            new Section(rivals[0].Instrument, ComparisonTables.Describe(rivals, DieboldMariano), ComparisonCharts.Rivals(rivals)));
        return contests.Count > 1
            ? details.Prepend(new Section("All instruments", Describe(), [ComparisonCharts.Gaps(Scores)])
            {
                Warnings = contests.Count > MostInstrumentsReported ? [omitted] : [],
            })
            : details.Concat(Scores.Select(score => new Section(score.Model, [], DensityCharts.Of(score.Pit, score.Model))
            {
                Warnings = score.Warnings,
            }));
    }

    internal override Table Export() => ComparisonTables.Export(Scores);
}
