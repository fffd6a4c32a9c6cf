using System.Text.Json;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>What a model of experts knows before an observation.</summary>
/// <param name="RegimeProbabilities">g of eq. 14: the probability of each expert at the next observation.</param>
/// <param name="RecentReturns">The lags of the experts, newest first.</param>
/// <param name="Inputs">The latest value of each exogenous input.</param>
/// <param name="RecentVariances">The smoothed squared returns that a gate sees, newest first.</param>
internal sealed record RegimeState(
    double[] RegimeProbabilities,
    double[] RecentReturns,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double[]? Inputs = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double[]? RecentVariances = null);

/// <summary>The causal forecasts of eqs. 14 and 15.</summary>
internal sealed class RegimeFilter(ExpertParameters model, RegimeState state) : IDensityFilter
{
    private readonly double[] _predicted = [.. state.RegimeProbabilities];
    private readonly ExpertMemory _memory = new(state.RecentReturns, model.Inputs, state.Inputs ?? [], state.RecentVariances ?? []);
    private readonly StudentShocks[] _students = Array.ConvertAll(model.Nu, nu => new StudentShocks(nu));
    private readonly double[] _logNoise = Array.ConvertAll(model.Noise, Math.Log);
    private readonly double[] _logEmissions = new double[model.Noise.Length];
    private readonly double[] _filtered = new double[model.Noise.Length];

    public JsonElement? State => Json.ToElement(StateOf(_predicted, _memory));

    public IReadOnlyList<double> RegimeProbabilities => [.. _predicted];

    /// <summary>The log density that each expert gave to the last observation.</summary>
    public ReadOnlySpan<double> LogEmissions => _logEmissions;

    /// <summary>The probability of each regime at the last observation, once that was seen.</summary>
    public ReadOnlySpan<double> Filtered => _filtered;

    /// <summary>A filter that stands before the first scored step of a sample, with the model's initial probabilities.</summary>
    public static RegimeFilter Before(int step, ReturnSample sample, ExpertParameters model)
    {
        var varianceLags = model.HasGate ? Math.Max(1, model.Lags) : 0;
        var memory = ExpertMemory.Before(step, sample, model.Lags, model.Inputs, varianceLags);
        var filter = new RegimeFilter(model, StateOf(model.Initial, memory));
        filter.ConsultGate();
        return filter;
    }

    /// <summary>A filter that has seen all the training returns, the first <paramref name="warmUp"/> of them as lags only.</summary>
    public static RegimeFilter AfterTraining(ExpertParameters model, ReturnSample sample, int warmUp)
    {
        var filter = Before(warmUp, sample, model);
        filter.Advance(sample, warmUp, sample.Training.Length);
        return filter;
    }

    public Density Forecast()
    {
        double[] means = [.. model.Noise.Select((_, expert) => model.Mean(expert, _memory.Features))];
        return _students is []
            ? new NormalMixture([.. _predicted], means, model.Noise)
            : new Mixture([.. _predicted], [.. _students.Select((law, expert) => new ShockDensity(law, means[expert], Variance(expert)))]);
    }

    public double Observe(double value)
    {
        // The largest exponent is taken out, or an outlier would underflow every emission.
        var largest = double.NegativeInfinity;
        for (var expert = 0; expert < _filtered.Length; expert++)
        {
            _logEmissions[expert] = LogEmission(expert, value - model.Mean(expert, _memory.Features));
            largest = Math.Max(largest, _logEmissions[expert]);
        }

        var total = 0.0;
        for (var expert = 0; expert < _filtered.Length; expert++)
        {
            total += _filtered[expert] = _predicted[expert] * Math.Exp(_logEmissions[expert] - largest);
        }

        foreach (ref var probability in _filtered.AsSpan())
        {
            probability /= total;
        }

        _memory.Remember(value);
        FollowChain();
        ConsultGate();
        return largest + Math.Log(total);
    }

    public void ObserveInputs(InputRow inputs)
    {
        if (model.Inputs.Length > 0)
        {
            _memory.ReadInputs(inputs);
            ConsultGate();
        }
    }

    public IDensityFilter Copy() => new RegimeFilter(model, StateOf(_predicted, _memory));

    private static RegimeState StateOf(double[] predicted, ExpertMemory memory) => new(
        predicted,
        memory.Returns.ToArray(),
        memory.Inputs.IsEmpty ? null : memory.Inputs.ToArray(),
        memory.Variances.IsEmpty ? null : memory.Variances.ToArray());

    private double Variance(int expert) => model.Noise[expert] * model.Noise[expert];

    private double LogEmission(int expert, double residual) => _students is []
        ? (-0.5 * residual * residual / Variance(expert)) - _logNoise[expert] - Constants.LogSqrt2Pi
        : _students[expert].At(residual, Variance(expert)).LogDensity;

    private void FollowChain()
    {
        for (var to = 0; to < model.Transition.Length; to++)
        {
            var sum = 0.0;
            for (var from = 0; from < _filtered.Length; from++)
            {
                sum += _filtered[from] * model.Transition[from][to];
            }

            _predicted[to] = sum;
        }
    }

    private void ConsultGate()
    {
        if (model.HasGate)
        {
            model.Gate(_memory.Features, _predicted);
        }
    }
}
