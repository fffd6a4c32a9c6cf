using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Analytics;

/// <summary>Shows and draws backtests of density models.</summary>
internal static class DensityBacktestViews
{
    public static IEnumerable<Table> Describe(IReadOnlyList<DensityBacktest> tests) => tests is [] ? [] : [Scores(tests), Risk(tests)];

    public static Table Export(IReadOnlyList<DensityBacktest> tests) => new(
        "Forecasts",
        [
            "instrument", "model", "step", "time", "return", "logScore", "pit",
            .. tests[0].Risk.Select(risk => new Column($"valueAtRisk({Text.Of(risk.Confidence)})")),
            .. tests[0].Risk.Select(risk => new Column($"expectedShortfall({Text.Of(risk.Confidence)})")),
        ],
        from test in tests
        from step in test.Steps
        select (IReadOnlyList<object?>)
        [
            test.Instrument, test.Model, step.Step, step.Time, step.Return, step.LogScore, step.Pit,
            .. step.ValueAtRisk, .. step.ExpectedShortfall,
        ]);

    /// <summary>The risk at the highest confidence level against the returns, and the transforms.</summary>
    public static IEnumerable<Chart> Plot(DensityBacktest test)
    {
        var (level, risk) = test.Risk.Index().MaxBy(entry => entry.Item.Confidence);
        var exceptions = test.Steps.Where(step => DensityBacktester.IsException(step, level)).ToList();
        static Trace Of(string name, TraceStyle style, IReadOnlyList<BacktestStep> steps, Func<BacktestStep, double> value) =>
            new(name, style, [.. steps.Select(step => step.Time is { } time ? Chart.TimeOf(time) : step.Step)], [.. steps.Select(value)]);
        Trace[] losses =
        [
            Of("return", TraceStyle.Line, test.Steps, step => step.Return) with { Colour = 5 },
            Of("value at risk", TraceStyle.Line, test.Steps, step => -step.ValueAtRisk[level]) with { Colour = 6 },
            Of("expected shortfall", TraceStyle.Line, test.Steps, step => -step.ExpectedShortfall[level]) with { Colour = 2 },
            Of("exception", TraceStyle.Points, exceptions, step => step.Return) with { Colour = 1 },
        ];
        var (found, seen) = (0, 0);
        Trace[] counts =
        [
            Of("found", TraceStyle.Line, test.Steps, step => found += DensityBacktester.IsException(step, level) ? 1 : 0),
            Of("expected", TraceStyle.Reference, test.Steps, _ => ++seen * (1 - risk.Confidence)),
        ];
        var isDated = test.Steps[0].Time is not null;
        return
        [
            new($"Returns against the risk forecast at {Text.Of(risk.Confidence)}", "step", "log return", losses) { IsOverTime = isDated },
            new("Exceptions so far", "step", "count", counts) { IsOverTime = isDated, Note = "A steep stretch is a cluster." },
            .. DensityCharts.Of(PitShape.Of([.. test.Steps.Select(step => step.Pit)]), test.Model),
        ];
    }

    private static Table Scores(IReadOnlyList<DensityBacktest> tests) => new(
        "Rolling forecasts",
        ["instrument", "model", "windows", "forecasts", "from", "to", new("log score", "F4")],
        from rivals in tests.GroupBy(test => test.Instrument)
        from test in rivals.OrderByDescending(test => test.MeanLogScore)
        select new object?[]
        {
            test.Instrument, test.Model, test.Windows.Count, test.Observations, test.Steps[0].Time, test.Steps[^1].Time, test.MeanLogScore,
        })
    {
        Note = "A higher log score is better. Scores compare only where the forecasts are the same in number.",
    };

    private static Table Risk(IReadOnlyList<DensityBacktest> tests) => new(
        "Value at risk and expected shortfall",
        [
            "instrument", "model", "level", "exceptions", new("expected", "F1"), new("Kupiec", "F4"), new("clustering", "F4"),
            new("both", "F4"), "last 250", new("loss / ES", "F3"), new("Z2", "F2"),
        ],
        from test in tests
        from risk in test.Risk
        select new object?[]
        {
            test.Instrument, test.Model, risk.Confidence, risk.Exceptions, risk.ExpectedExceptions, risk.Kupiec.PValue,
            risk.Independence.PValue, risk.ConditionalCoverage.PValue, $"{risk.RecentExceptions} {Json.NameOf(risk.TrafficLight)}",
            risk.ShortfallRatio, risk.AcerbiSzekely,
        })
    {
        Note = "Kupiec, clustering and both (Christoffersen) are p-values; a small one rejects the model. The colour is the Basel zone.\n"
            + "A right expected shortfall has loss / ES near 1 and Z2 near 0; a negative Z2 means that it is too low.",
    };
}
