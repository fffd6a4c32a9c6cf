using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics;

/// <summary>One forecast of a backtest, and what then happened. Losses are positive log returns of a long position.</summary>
/// <param name="Step">The return's number among those forecast, from 1.</param>
/// <param name="Time">When the return ends; null for undated data.</param>
/// <param name="Return">The outcome.</param>
/// <param name="LogScore">The forecast's log density at it.</param>
/// <param name="Pit">The forecast's cumulative probability at it.</param>
/// <param name="ValueAtRisk">That of the forecast, at each confidence level.</param>
/// <param name="ExpectedShortfall">That of the forecast, at each confidence level.</param>
public sealed record BacktestStep(
    int Step,
    DateTime? Time,
    double Return,
    double LogScore,
    double Pit,
    IReadOnlyList<double> ValueAtRisk,
    IReadOnlyList<double> ExpectedShortfall);

/// <summary>One fit of a backtest, and the forecasts made with it until the next.</summary>
/// <param name="Window">Its number, from 1.</param>
/// <param name="From">The time of its first training observation.</param>
/// <param name="To">The time of its last.</param>
/// <param name="Forecasts">The returns forecast.</param>
/// <param name="MeanLogScore">Their mean log density.</param>
/// <param name="Sound">False if the fit failed its model's checks. Its forecasts still count.</param>
public sealed record BacktestWindow(int Window, DateTime? From, DateTime? To, int Forecasts, double MeanLogScore, bool Sound);

/// <summary>How value at risk and expected shortfall held at one confidence level.</summary>
/// <param name="Confidence">The level.</param>
/// <param name="Exceptions">The losses above the value at risk.</param>
/// <param name="ExpectedExceptions">The number that a right model has on average.</param>
/// <param name="Kupiec">The test of their rate.</param>
/// <param name="Independence">Christoffersen's test that they do not cluster.</param>
/// <param name="ConditionalCoverage">His joint test of both.</param>
/// <param name="RecentExceptions">Those among the last 250 forecasts.</param>
/// <param name="TrafficLight">The Basel zone of that count.</param>
/// <param name="ShortfallRatio">The mean, over the exceptions, of the loss over the expected shortfall; null without any.</param>
/// <param name="AcerbiSzekely">Their statistic Z2: 0 for a right expected shortfall, and negative where it is too low.</param>
public sealed record RiskBacktest(
    double Confidence,
    int Exceptions,
    double ExpectedExceptions,
    TestOutcome Kupiec,
    TestOutcome Independence,
    TestOutcome ConditionalCoverage,
    int RecentExceptions,
    TrafficLight TrafficLight,
    double? ShortfallRatio,
    double AcerbiSzekely);

/// <summary>The record of one density model that is refitted as it moves through one instrument's history.</summary>
/// <param name="Instrument">The instrument's name.</param>
/// <param name="Model">The model's id, with any settings of its own.</param>
/// <param name="Observations">The returns forecast, without those of windows that failed.</param>
/// <param name="MeanLogScore">Their mean log density; higher is better.</param>
/// <param name="Risk">The tests at each confidence level.</param>
/// <param name="Windows">The windows that were fitted.</param>
/// <param name="Steps">Every forecast.</param>
public sealed record DensityBacktest(
    string Instrument,
    string Model,
    int Observations,
    double MeanLogScore,
    IReadOnlyList<RiskBacktest> Risk,
    IReadOnlyList<BacktestWindow> Windows,
    IReadOnlyList<BacktestStep> Steps);
