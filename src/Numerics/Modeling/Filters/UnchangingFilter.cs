using System.Text.Json;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Modeling;

/// <summary>The filter of independent returns, which learns nothing from them.</summary>
internal sealed class UnchangingFilter(Density density) : IDensityFilter
{
    public JsonElement? State => null;

    public Density Forecast() => density;

    public double Observe(double value) => density.LogDensity(value);

    public IDensityFilter Copy() => this;
}
