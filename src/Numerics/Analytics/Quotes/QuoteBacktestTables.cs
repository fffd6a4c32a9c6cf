using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Analytics;

/// <summary>Shows backtests of quote models.</summary>
internal static class QuoteBacktestTables
{
    private static readonly (string Name, Func<PricingErrors, double> Value)[] PricingMeasures =
    [
        ("SSE", errors => errors.Sse),
        ("MSE", errors => errors.Mse),
        ("RMSE", errors => errors.Rmse),
        ("ME", errors => errors.Me),
        ("MAE", errors => errors.Mae),
    ];

    private static readonly (string Name, Func<HedgingErrors, double> Value)[] HedgingMeasures =
        [("ME", errors => errors.Me), ("MAE", errors => errors.Mae), ("MAD", errors => errors.Mad)];

    /// <summary>The tables of one instrument.</summary>
    public static IEnumerable<Table> Describe(IReadOnlyList<QuoteBacktest> tests)
    {
        var ranked = tests.OrderBy(test => test.NextDay.Relative.Sse).ToList();
        var hedged = ranked.Where(test => test.Hedging.Count > 0 && (tests.Count == 1 || test.Model != QuoteBacktester.Baseline.Id));
        return
        [
            Pricing(ranked, "next-day pricing errors", "G5", score => score.Errors) with
            {
                Note = "Model less market, averaged over the days. Each day is priced with the parameters of the day before.",
            },
            Pricing(ranked, "the same, relative to Black-Scholes", "F4", score => score.Relative),
            .. hedged.Select(Hedging),
        ];
    }

    /// <summary>One row for each measure.</summary>
    public static Table Export(IReadOnlyList<QuoteBacktest> tests) => new(
        "Backtest",
        ["instrument", "model", "test", "days", "moneyness", "count", "measure", "value", "blackScholes", "relative"],
        tests.SelectMany(
            test => Rows(test, "in-sample", test.InSample).Concat(Rows(test, "next-day", test.NextDay)).Concat(HedgingRows(test))));

    private static Table Pricing(List<QuoteBacktest> tests, string title, string format, Func<PricingScore, PricingErrors> pick) => new(
        $"{tests[0].Instrument}: {title}",
        ["model", "days", "quotes", .. PricingMeasures.Select(measure => new Column(measure.Name, format)), new("SSE in sample", format)],
        tests.Select(object?[] (test) =>
        [
            test.Model, test.NextDay.Days, test.NextDay.Quotes,
            .. PricingMeasures.Select(measure => measure.Value(pick(test.NextDay))), pick(test.InSample).Sse,
        ]));

    private static Table Hedging(QuoteBacktest test) => new(
        $"{test.Instrument}: delta-hedging errors of {test.Model}",
        [
            "days", "strike/fwd", "hedges", .. HedgingMeasures.Select(measure => new Column(measure.Name, "G4")),
            .. HedgingMeasures.Select(measure => new Column($"{measure.Name}/BS", "F3")),
        ],
        test.Hedging.Select(object?[] (score) =>
        [
            score.Days, score.Moneyness, score.Hedges, .. HedgingMeasures.Select(measure => measure.Value(score.Errors)),
            .. HedgingMeasures.Select(measure => measure.Value(score.Relative)),
        ]));

    private static IEnumerable<object?[]> Rows(QuoteBacktest test, string name, PricingScore score) =>
        from measure in PricingMeasures
        select new object?[]
        {
            test.Instrument, test.Model, name, "all", "all", score.Quotes,
            measure.Name, measure.Value(score.Errors), measure.Value(score.BlackScholes), measure.Value(score.Relative),
        };

    private static IEnumerable<object?[]> HedgingRows(QuoteBacktest test) =>
        from score in test.Hedging
        from measure in HedgingMeasures
        select new object?[]
        {
            test.Instrument, test.Model, "hedging", score.Days, score.Moneyness, score.Hedges,
            measure.Name, measure.Value(score.Errors), measure.Value(score.BlackScholes), measure.Value(score.Relative),
        };
}
