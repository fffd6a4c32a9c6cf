using System.Text.Json;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>What a fit keeps of the past, in the unit of its returns.</summary>
/// <param name="NextVariance">h of the next step.</param>
/// <param name="SampleVariance">The variance of the training returns, which sets the range of h.</param>
internal sealed record GarchState(double NextVariance, double SampleVariance);

/// <summary>Runs the variance recursion through new returns.</summary>
internal sealed class GarchFilter(GarchDynamics dynamics, GarchState start) : IDensityFilter
{
    private readonly VarianceRange _range = VarianceRange.Around(start.SampleVariance);
    private double _variance = start.NextVariance;

    public JsonElement? State => Json.ToElement(start with { NextVariance = _variance });

    public Density Forecast() => new ShockDensity(dynamics.Shocks, dynamics.Mean.At(_variance), _variance);

    public double Observe(double value)
    {
        var shock = value - dynamics.Mean.At(_variance);
        var logDensity = dynamics.Shocks.At(shock, _variance).LogDensity;
        _variance = _range.Clamp(dynamics.Recursion.NextVariance(_variance, shock));
        return logDensity;
    }

    public IDensityFilter Copy() => new GarchFilter(dynamics, start with { NextVariance = _variance });
}
