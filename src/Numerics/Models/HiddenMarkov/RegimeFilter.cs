using System.Runtime.CompilerServices;
using System.Text.Json;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>What a model of experts knows before an observation.</summary>
/// <param name="RegimeProbabilities">g of eq. 14: the probability of each expert at the next observation.</param>
/// <param name="RecentReturns">The inputs of the experts, newest first.</param>
internal sealed record RegimeState(double[] RegimeProbabilities, double[] RecentReturns);

/// <summary>The causal forecasts of eqs. 14 and 15.</summary>
internal sealed class RegimeFilter(ExpertParameters model, RegimeState state) : IDensityFilter
{
    private readonly double[] _predicted = [.. state.RegimeProbabilities];
    private readonly double[] _recent = [.. state.RecentReturns];
    private readonly double[] _joint = new double[model.Noise.Length];

    public JsonElement? State => Json.ToElement(new RegimeState(_predicted, _recent));

    public IReadOnlyList<double> RegimeProbabilities => [.. _predicted];

    /// <summary>A filter that has seen all of <paramref name="returns"/>, the first of them as lags only.</summary>
    public static RegimeFilter After(ExpertParameters model, double[] returns)
    {
        var lags = model.Coefficients[0].Length;
        var filter = new RegimeFilter(model, new RegimeState(model.Initial, [.. returns.Take(lags).Reverse()]));
        foreach (var value in returns.AsSpan(lags))
        {
            filter.Observe(value);
        }

        return filter;
    }

    public Density Forecast() => new NormalMixture([.. _predicted], [.. model.Noise.Select((_, expert) => Mean(expert))], model.Noise);

    // Compiled in full at once: the JIT reaches hot methods only seconds after a silo has started.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Observe(double value)
    {
        // The largest exponent is taken out, or an outlier would underflow every emission.
        var largest = double.NegativeInfinity;
        for (var expert = 0; expert < _joint.Length; expert++)
        {
            var z = (value - Mean(expert)) / model.Noise[expert];
            _joint[expert] = -0.5 * z * z;
            largest = Math.Max(largest, _joint[expert]);
        }

        var total = 0.0;
        for (var expert = 0; expert < _joint.Length; expert++)
        {
            _joint[expert] = _predicted[expert] * Math.Exp(_joint[expert] - largest) / model.Noise[expert];
            total += _joint[expert];
        }

        Predict(total);
        Remember(value);
        return largest + Math.Log(total) - Constants.LogSqrt2Pi;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Mean(int expert)
    {
        var mean = model.Intercepts[expert];
        var coefficients = model.Coefficients[expert];
        for (var lag = 0; lag < coefficients.Length; lag++)
        {
            mean += coefficients[lag] * _recent[lag];
        }

        return mean;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Predict(double total)
    {
        for (var to = 0; to < _predicted.Length; to++)
        {
            var sum = 0.0;
            for (var from = 0; from < _joint.Length; from++)
            {
                sum += _joint[from] * model.Transition[from][to];
            }

            _predicted[to] = sum / total;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Remember(double value)
    {
        if (_recent.Length > 0)
        {
            Array.Copy(_recent, 0, _recent, 1, _recent.Length - 1);
            _recent[0] = value;
        }
    }
}
