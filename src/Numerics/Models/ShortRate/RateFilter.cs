using System.Text.Json;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>All that a diffusion remembers: its last rate, as a decimal.</summary>
internal sealed record RateState(double Rate);

/// <summary>Forecasts the next change of a rate, in the unit of its file.</summary>
/// <param name="unit">A change of 1 as a decimal.</param>
internal sealed class RateFilter(RateDiffusion diffusion, DensityMethod method, double step, double unit, double rate) : IDensityFilter
{
    // Rates are rebuilt from their changes. Rounding keeps errors from adding up, so a zero stays one.
    private const int Decimals = 14;

    private double _rate = rate;
    private Density? _next;

    public JsonElement? State => Json.ToElement(new RateState(_rate));

    public Density Forecast() => _next ??= new Change(Horizon.OneStep(diffusion, method, _rate, step), _rate, unit);

    public double Observe(double value)
    {
        var logDensity = Forecast().LogDensity(value);
        (_rate, _next) = (Math.Round(_rate + (value * unit), Decimals), null);
        return _rate > 0 || !diffusion.IsPositive
            ? logDensity
            : throw new InputException($"The rate reaches {_rate / unit:G6}, and this model needs positive rates. vasicek takes any.");
    }

    public IDensityFilter Copy() => new RateFilter(diffusion, method, step, unit, _rate);

    private sealed class Change(RateLaw law, double from, double unit) : Density
    {
        public override double Mean => (law.Mean - from) / unit;

        public override double Variance => law.Variance / (unit * unit);

        public override double LogDensity(double value) => law.LogDensity(from + (value * unit)) + Math.Log(unit);

        public override double Cumulative(double value) => law.Cumulative(from + (value * unit));

        public override double Quantile(double probability) => (law.Quantile(probability) - from) / unit;

        public override double LowerTailMean(double probability) => (law.LowerTailMean(probability) - from) / unit;
    }
}
