using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Statistics;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics;

/// <summary>A model's score, with the scores of each step that tests between models need.</summary>
internal sealed record ScoredForecasts(DensityScore Score, double[] LogScores, double[] RankedScores);

/// <summary>Scores a fit's forecasts over a test window (Weigend and Shi, section 3.2).</summary>
internal static class DensityScoring
{
    public const int FewestScored = 20;

    private const double TrimmedShare = 0.02;
    private const int LjungBoxLags = 20;
    private const int RunningPoints = 100;

    /// <param name="fit">Its filter stands at the end of the training returns.</param>
    public static ScoredForecasts Score(string instrument, string name, ReturnModel model, Fit fit, ReturnSample sample)
    {
        var filter = model.CreateFilter(fit);
        filter.Advance(sample, sample.Training.Length, sample.FirstTest);
        var steps = (
            from forecast in filter.Forecasts(sample, sample.FirstTest)
            let value = sample[forecast.Step]
            select (
                Log: forecast.Density.LogDensity(value),
                Ranked: RankedProbability.Score(forecast.Density, value),
                Transform: forecast.Density.Cumulative(value),
                Error: value - forecast.Density.Mean)).ToList();
        double[] logs = [.. steps.Select(step => step.Log)];
        var transforms = steps.ConvertAll(step => step.Transform);
        var (trainingMean, trimmed) = (sample.Training.Average(), (int)(TrimmedShare * logs.Length));
        var score = new DensityScore(
            instrument,
            name,
            logs.Length,
            logs.Average(),
            logs.Order().Skip(trimmed).SkipLast(trimmed).Average(),
            steps.Average(step => step.Ranked),
            steps.Sum(step => step.Error * step.Error) / sample.Test.Sum(value => Math.Pow(value - trainingMean, 2)),
            PitShape.Of(transforms),
            ForecastTests.Uniformity(transforms),
            ForecastTests.Berkowitz(transforms),
            [.. Enumerable.Range(1, PitShape.Powers).Select(power => Independence(PitShape.CentredPower(transforms, power)))],
            [.. Running(logs, sample)],
            model is IMultiStartModel searched ? Spread(searched, fit, sample) : null,
            fit.Sound,
            fit.Warnings);
        return new ScoredForecasts(score, logs, [.. steps.Select(step => step.Ranked)]);
    }

    /// <summary>Tests each pair of the models of each instrument.</summary>
    public static IEnumerable<ModelDuel> Duels(IEnumerable<ScoredForecasts> scored) =>
        from rivals in scored.GroupBy(model => model.Score.Instrument)
        let ranked = rivals.OrderByDescending(model => model.Score.MeanLogScore).ToList()
        from first in ranked.Index()
        from second in ranked.Skip(first.Index + 1)
        select new ModelDuel(
            rivals.Key,
            first.Item.Score.Model,
            second.Score.Model,
            first.Item.Score.MeanLogScore - second.Score.MeanLogScore,
            ForecastTests.DieboldMariano([.. first.Item.LogScores.Zip(second.LogScores, (own, other) => own - other)]),
            ForecastTests.DieboldMariano([.. first.Item.RankedScores.Zip(second.RankedScores, (own, other) => other - own)]));

    /// <summary>Ranks the models on the instruments where all were scored, since other means would not compare.</summary>
    public static IEnumerable<Standing> Leaderboard(IReadOnlyList<DensityScore> scores)
    {
        var models = scores.Select(score => score.Model).Distinct().ToList();
        var contests = scores.GroupBy(score => score.Instrument)
            .Select(rivals => rivals.ToDictionary(score => score.Model, score => score.MeanLogScore))
            .Where(contest => contest.Count == models.Count)
            .ToList();
        return
            from model in models
            where contests.Count > 0
            let others = models.Except([model]).ToList()
            let ranks = contests.ConvertAll(contest => 1 + others.Count(other => contest[other] > contest[model]))
            let standing = new Standing(
                model,
                contests.Count,
                contests.Average(contest => contest[model]),
                contests.Average(contest => contest[model] - others.Max(other => (double?)contest[other])),
                ranks.Average(),
                ranks.Count(rank => rank == 1),
                others.ToDictionary(other => other, other => contests.Count(contest => contest[model] > contest[other])))
            orderby standing.MeanLogScore descending
            select standing;
    }

    private static TestOutcome Independence(double[] values) =>
        TestOutcome.Of(ResidualTests.LjungBox("", values, Math.Min(LjungBoxLags, values.Length / 4)));

    private static IEnumerable<RunningScore> Running(double[] logs, ReturnSample sample) => Enumerable.Range(1, RunningPoints)
        .Select(point => (int)Math.Ceiling((double)point * logs.Length / RunningPoints))
        .Distinct()
        .Select(count => new RunningScore(count, sample.TimeAt(sample.FirstTest + count - 1), logs.Take(count).Sum()));

    private static StartSpread? Spread(IMultiStartModel model, Fit fit, ReturnSample sample)
    {
        var (starts, deviation) = (model.NoiseOfStarts(fit), sample.Training.StandardDeviation());
        if (starts.Count < 2)
        {
            return null;
        }

        var experts = starts[0].Select((_, expert) => starts.Select(noise => noise[expert] / deviation).MeanStandardDeviation()).ToList();
        return new StartSpread(
            [.. model.TestScoresOfStarts(fit).Order()], experts.ConvertAll(of => of.Mean), experts.ConvertAll(of => of.StandardDeviation));
    }
}
