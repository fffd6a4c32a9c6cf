using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Analytics;

/// <summary>Shows a comparison of density models.</summary>
internal static class ComparisonTables
{
    private const double Significance = 0.05;

    public static Table Leaderboard(IReadOnlyList<Standing> standings) => new(
        $"Leaderboard over {Text.Count(standings[0].Instruments, "instrument")}",
        [
            "rank", "model", new("log score", "F4"), new("vs best other", "F4"), new("mean rank", "F2"), "wins",
            .. standings.Select((_, rank) => new Column($"beats {rank + 1}")),
        ],
        standings.Select(IReadOnlyList<object?> (standing, rank) =>
        [
            rank + 1, standing.Model, standing.MeanLogScore, standing.MeanGap, standing.MeanRank, standing.Wins,
            .. standings.Select(other => other == standing ? null : (object)standing.Beats[other.Model]),
        ]))
    {
        Note = "Log scores are means over the instruments; higher is better. 'beats N' counts those where the model beat the one ranked N.",
    };

    /// <summary>The winner of each instrument, and the models that cannot be told from it.</summary>
    public static Table Winners(IEnumerable<DensityScore> scores, IReadOnlyList<ModelDuel> duels) => new(
        "The best model of each instrument",
        ["instrument", "obs", "model", new("log score", "F4"), "not significantly worse"],
        from rivals in scores.GroupBy(score => score.Instrument)
        let best = rivals.MaxBy(score => score.MeanLogScore)
        let close =
            from duel in duels
            where duel.Instrument == best.Instrument && duel.Model == best.Model && duel.LogScore.PValue >= Significance
            select duel.Rival
        select new object[] { best.Instrument, best.Observations, best.Model, best.MeanLogScore, string.Join(", ", close) })
    {
        Note = "By Diebold-Mariano tests of the log scores at 5%. --out and --json have every score.",
    };

    /// <summary>All about the models of one instrument.</summary>
    public static IEnumerable<Table> Describe(IEnumerable<DensityScore> rivals, IEnumerable<ModelDuel> duels)
    {
        var ranked = rivals.OrderByDescending(score => score.MeanLogScore).ToList();
        Table[] tables =
        [
            Scores(ranked), Calibration(ranked), Duels(duels.Where(duel => duel.Instrument == ranked[0].Instrument)),
            Starts(ranked), Noise(ranked.FindAll(score => score.Starts is not null)),
        ];
        return tables.Where(table => table.Rows.Any());
    }

    public static Table Export(IEnumerable<DensityScore> scores) => new(
        "Scores",
        [
            "instrument", "model", "sound", "observations", "meanLogScore", "trimmedLogScore", "crps", "normalizedSquaredError",
            "uniformity", "uniformityP", "berkowitz", "berkowitzP", "ljungBox1P", "ljungBox2P", "ljungBox3P", "ljungBox4P",
        ],
        scores.Select(IReadOnlyList<object?> (score) =>
        [
            score.Instrument, score.Model, score.Sound, score.Observations, score.MeanLogScore, score.TrimmedLogScore, score.Crps,
            score.NormalizedSquaredError, score.Uniformity.Statistic, score.Uniformity.PValue, score.Berkowitz.Statistic,
            score.Berkowitz.PValue, .. score.LjungBox.Select(test => (object)test.PValue),
        ]));

    private static Table Scores(List<DensityScore> ranked) => new(
        $"{ranked[0].Instrument}: {ranked[0].Observations} forecasts out of sample",
        ["rank", "model", new("log score", "F4"), new("vs best", "F4"), new("trimmed", "F4"), new("CRPS", "G5"), new("NMSE", "F4")],
        ranked.Select((score, rank) => new object[]
        {
            rank + 1, score.Sound ? score.Model : $"{score.Model} (unsound)", score.MeanLogScore,
            score.MeanLogScore - ranked[0].MeanLogScore, score.TrimmedLogScore, score.Crps, score.NormalizedSquaredError,
        }))
    {
        Note = "A higher log score and a lower CRPS are better. An NMSE under 1 means that the forecast mean beats the training mean.",
    };

    private static Table Calibration(List<DensityScore> ranked) => new(
        "P-values of the probability integral transforms Z",
        ["model", .. ((string[])["uniform", "Berkowitz", "Z", "Z^2", "Z^3", "Z^4"]).Select(heading => new Column(heading, "F4"))],
        ranked.Select(IReadOnlyList<object?> (score) =>
            [score.Model, score.Uniformity.PValue, score.Berkowitz.PValue, .. score.LjungBox.Select(test => (object)test.PValue)]))
    {
        Note = "A small p-value rejects the forecasts. The last four are Ljung-Box tests for dependence in the centred powers.",
    };

    private static Table Duels(IEnumerable<ModelDuel> duels) => new(
        "Diebold-Mariano tests",
        ["model", "against", new("gain", "F4"), new("log score t", "F2"), new("p-value", "F4"), new("CRPS t", "F2"), new("p-value", "F4")],
        duels.Select(duel => new object[]
        {
            duel.Model, duel.Rival, duel.LogScoreGain, duel.LogScore.Statistic, duel.LogScore.PValue, duel.Crps.Statistic, duel.Crps.PValue,
        }))
    {
        Note = "A positive t favours the first model, and a small p-value means that the difference is not luck.",
    };

    private static Table Starts(List<DensityScore> ranked)
    {
        var benchmarks = ranked.FindAll(score => score.Starts is null);
        return new Table(
            "Test scores of the sound starts",
            [
                "model", "starts", new("lowest", "F4"), new("median", "F4"), new("highest", "F4"),
                .. benchmarks.Select(benchmark => new Column($"% over {benchmark.Model}", "F0")),
            ],
            from score in ranked
            let starts = score.Starts?.LogScores
            where starts is not null
            select (IReadOnlyList<object?>)
            [
                score.Model, starts.Count, starts[0], MathNet.Numerics.Statistics.Statistics.Median(starts), starts[^1],
                .. benchmarks.Select(benchmark => (object)(100.0 * starts.Count(start => start > benchmark.MeanLogScore) / starts.Count)),
            ]);
    }

    private static Table Noise(List<DensityScore> searched)
    {
        var experts = Enumerable.Range(0, searched.Max(score => score.Starts?.NoiseMean.Count) ?? 0).ToList();
        static string? Cell(StartSpread starts, int expert) =>
            expert < starts.NoiseMean.Count ? $"{starts.NoiseMean[expert]:F2} ({starts.NoiseDeviation[expert]:F2})" : null;
        return new Table(
            "Noise of the experts over the sound starts",
            ["model", .. experts.Select(expert => new Column($"expert {expert + 1}"))],
            searched.Select(IReadOnlyList<object?> (score) => [score.Model, .. experts.Select(expert => Cell(score.Starts!, expert))]))
        {
            Note = "Mean (standard deviation), in standard deviations of the training returns.",
        };
    }
}
