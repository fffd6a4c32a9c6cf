using CalGrid.Numerics.Charts;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>The loss that is not exceeded with a given probability.</summary>
public sealed record LossQuantile(double Probability, double Value);

/// <summary>The probability of losing more than a given amount.</summary>
public sealed record LossExceedance(double Loss, double Probability);

/// <summary>The density of a loss at the middle of one bin of a histogram.</summary>
public sealed record LossBin(double Loss, double Density);

/// <summary>A simulated hedging error; positive is a loss to the writer.</summary>
/// <param name="MeanStandardError">The standard error of the mean.</param>
/// <param name="RmseStandardError">The standard error of the root mean square.</param>
/// <param name="Kurtosis">3 for a normal law.</param>
public sealed record SimulatedError(
    double Mean,
    double MeanStandardError,
    double Rmse,
    double RmseStandardError,
    double? Skewness,
    double? Kurtosis,
    IReadOnlyList<LossQuantile> Quantiles,
    IReadOnlyList<LossBin> Histogram)
{
    private const int Bins = 60;
    private const double HistogramTail = 0.001;

    internal static SimulatedError Of(double[] errors, IEnumerable<double> probabilities)
    {
        double[] sorted = [.. errors];
        Array.Sort(sorted);
        double Quantile(double probability) => SortedArrayStatistics.Quantile(sorted, probability);
        var (moments, squares) = (new RunningStatistics(errors), new RunningStatistics(errors.Select(error => error * error)));
        var (rmse, root, varies) = (Math.Sqrt(squares.Mean), Math.Sqrt(errors.Length), moments.Variance > 0);
        var (lowest, highest) = (Quantile(HistogramTail), Quantile(1 - HistogramTail));
        var bars = highest > lowest ? Trace.Histogram("", errors, lowest, highest, Bins) : null;
        return new(
            moments.Mean,
            moments.StandardDeviation / root,
            rmse,
            varies ? squares.StandardDeviation / root / (2 * rmse) : 0,
            varies ? moments.Skewness : null,
            varies ? moments.Kurtosis + 3 : null,
            [.. probabilities.Select(probability => new LossQuantile(probability, Quantile(probability)))],
            bars is null ? [] : [.. bars.X.Zip(bars.Y, (loss, density) => new LossBin(loss, density))]);
    }
}

/// <summary>The error that a number of equally spaced delta hedges leave.</summary>
/// <param name="AsymptoticRmse">The granularity over the root of the hedges.</param>
/// <param name="RatioToPremium">That over the size of the premium; null if there is none.</param>
/// <param name="Exact">Under geometric Brownian motion; null with mean reversion.</param>
/// <param name="Simulated">Null without paths.</param>
public sealed record TrackingError(
    int Hedges, double AsymptoticRmse, double? RatioToPremium, ErrorMoments? Exact, SimulatedError? Simulated);

/// <summary>The volatility noise as estimated with a window of some lags.</summary>
public sealed record NoiseEstimate(int Lags, double Noise);

/// <summary>Sircar's quote at one safety multiple, and how it fared on simulated paths.</summary>
/// <param name="Multiple">His rho.</param>
/// <param name="Cost">The premium and the margin.</param>
/// <param name="HedgeRatio">The shares to hold.</param>
public sealed record SafetyQuote(double Multiple, double Margin, double Cost, double HedgeRatio)
{
    /// <summary>The mean of the writer's profit, in today's money.</summary>
    public double? MeanProfit { get; init; }

    /// <summary>Its standard deviation.</summary>
    public double? ProfitDeviation { get; init; }

    /// <summary>The share of paths that end without a loss.</summary>
    public double? SuccessProbability { get; init; }
}

/// <summary>The safety margin against random volatility.</summary>
/// <param name="Variance">The mean variance.</param>
/// <param name="Noise">Over the maturity, about the variance of the average variance.</param>
/// <param name="Lags">The window with which the noise was estimated; null if it was given.</param>
/// <param name="NoiseByLags">The estimates with other windows, which may be negative.</param>
/// <param name="Dynamics">The paths that the quotes were tried on; null without paths.</param>
/// <param name="Required">The least multiple that succeeds as often as was asked; null if none does, or none was asked for.</param>
public sealed record SafetyReport(
    double Variance,
    double Noise,
    int? Lags,
    IReadOnlyList<NoiseEstimate> NoiseByLags,
    string? Dynamics,
    IReadOnlyList<SafetyQuote> Quotes,
    SafetyQuote? Required);

/// <summary>
/// The loss of the stop-loss hedge, before the premium's time value, when run continuously under geometric Brownian motion.
/// </summary>
/// <param name="MeanLoss">Null with mean reversion.</param>
/// <param name="ProbabilityOfNoLoss">Null, with empty lists, unless options are written at just one strike.</param>
/// <param name="Simulated">The same hedge at the largest number of hedging dates, on the simulated paths.</param>
public sealed record StopLossReport(
    double? MeanLoss,
    double? ProbabilityOfNoLoss,
    IReadOnlyList<LossQuantile> Quantiles,
    IReadOnlyList<LossExceedance> Exceedance,
    SimulatedError? Simulated);
