using System.Numerics.Tensors;
using MathNet.Numerics;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>What a history of log returns says about the underlying of a hedge. All figures are yearly.</summary>
internal sealed class HedgingHistory
{
    private readonly double[] _returns;
    private readonly double _step;

    // Each squared return over the step, less their mean.
    private readonly double[] _surprises;

    public HedgingHistory(double[] returns, double stepsPerYear)
    {
        (_returns, _step) = (returns, 1 / stepsPerYear);
        var mean = returns.Average();
        var squares = Array.ConvertAll(returns, value => (value - mean) * (value - mean) * stepsPerYear);
        Variance = squares.Average();
        Drift = (mean * stepsPerYear) + (Variance / 2);
        _surprises = Array.ConvertAll(squares, square => square - Variance);
    }

    public int Observations => _returns.Length;

    public double Variance { get; }

    public double Drift { get; }

    /// <summary>
    /// Sircar's section 6: twice the area under the autocovariance of the variance, up to a lag. Lag 1 stands in for lag 0,
    /// which the noise of the returns dominates. The estimate may be negative.
    /// </summary>
    public double Noise(int lags)
    {
        double Covariance(int lag) =>
            TensorPrimitives.Dot<double>(_surprises.AsSpan(lag), _surprises.AsSpan(..^lag)) / (Observations - lag);
        return _step * (Covariance(1) + (2 * Enumerable.Range(1, lags - 1).Sum(Covariance)) + Covariance(lags));
    }

    /// <summary>The log price's reversion to a linear trend, by least squares; null if it does not revert.</summary>
    /// <returns>The speed, the trend less the log price at the last close, and the trend's slope.</returns>
    public (double Speed, double GapToTrend, double Slope)? Reversion()
    {
        // Both the log price and the time are measured from the last close.
        var level = -_returns.Sum();
        double[][] regressors = [.. _returns.Select((value, step) => new[] { (level += value) - value, (step - Observations) * _step })];
        var estimates = Fit.MultiDim(regressors, _returns, intercept: true);
        var pull = -estimates[1];
        if (pull is not (> 0 and < 1))
        {
            return null;
        }

        var slope = estimates[2] / pull;
        return (-Math.Log(1 - pull) / _step, (estimates[0] - (slope * _step)) / pull, slope);
    }
}
