using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics;

/// <summary>What one window of a backtest gives.</summary>
internal sealed record WindowForecasts(BacktestWindow Window, IReadOnlyList<BacktestStep> Steps);

/// <summary>Forecasts the windows of a backtest apart, and then tests them together.</summary>
internal sealed class DensityBacktester(RollingWindows windows, IReadOnlyList<double> confidence)
{
    private const int BaselSteps = 250;

    public WindowForecasts Forecast(
        ReturnModel model, Series series, int window, CalibrationOptions options, CancellationToken cancellation)
    {
        var sample = windows.Cut(series, window);
        var fit = model.Train(sample.Part(0, sample.FirstTest, sample.FirstTest), options).Run(cancellation);
        var steps = model.CreateFilter(fit).Forecasts(sample, sample.FirstTest)
            .Select((forecast, index) => new BacktestStep(
                ((window - 1) * windows.Refit) + index + 1,
                sample.TimeAt(forecast.Step),
                sample[forecast.Step],
                forecast.Density.LogDensity(sample[forecast.Step]),
                forecast.Density.Cumulative(sample[forecast.Step]),
                [.. confidence.Select(level => -forecast.Density.Quantile(1 - level))],
                [.. confidence.Select(level => -forecast.Density.LowerTailMean(1 - level))]))
            .ToList();
        return new(new BacktestWindow(window, sample.From, sample.To, steps.Count, steps.Average(step => step.LogScore), fit.Sound), steps);
    }

    public DensityBacktest Join(string instrument, string model, IReadOnlyList<WindowForecasts> parts)
    {
        var steps = parts.SelectMany(part => part.Steps).ToList();
        return new DensityBacktest(
            instrument,
            model,
            steps.Count,
            steps.Average(step => step.LogScore),
            [.. confidence.Select((_, level) => Test(steps, level))],
            [.. parts.Select(part => part.Window)],
            steps);
    }

    public static bool IsException(BacktestStep step, int level) => -step.Return > step.ValueAtRisk[level];

    private RiskBacktest Test(List<BacktestStep> steps, int level)
    {
        var rate = 1 - confidence[level];
        var ratios = steps.Where(step => IsException(step, level)).Select(step => -step.Return / step.ExpectedShortfall[level]).ToList();
        var kupiec = CoverageTests.Kupiec(ratios.Count, steps.Count, rate);

        // The steps on either side of a failed window are no pair.
        var independence = CoverageTests.Independence(
        [
            .. from pair in steps.Zip(steps.Skip(1))
               where pair.Second.Step == pair.First.Step + 1
               select (IsException(pair.First, level), IsException(pair.Second, level)),
        ]);
        var recent = steps.TakeLast(BaselSteps).Count(step => IsException(step, level));
        return new RiskBacktest(
            confidence[level],
            ratios.Count,
            rate * steps.Count,
            kupiec,
            independence,
            TestOutcome.OfRatio(kupiec.Statistic + independence.Statistic, 2),
            recent,
            CoverageTests.Zone(recent, Math.Min(BaselSteps, steps.Count), rate),
            ratios.Count > 0 ? ratios.Average() : null,
            1 - (ratios.Sum() / (rate * steps.Count)));
    }
}
