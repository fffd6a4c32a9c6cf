using System.Text.Json;
using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Modeling;

/// <summary>Mixes the forecasts of several filters with fixed weights that sum to 1. Its state is the list of theirs.</summary>
/// <param name="showsRegimes">Whether the regimes of the first filter stand for those of the mixture.</param>
internal sealed class MixedFilter(double[] weights, IDensityFilter[] members, bool showsRegimes = false) : IDensityFilter
{
    public JsonElement? State => Json.ToElement(members.Select(member => member.State));

    public IReadOnlyList<double>? RegimeProbabilities => showsRegimes ? members[0].RegimeProbabilities : null;

    public Density Forecast() => new Mixture(weights, Array.ConvertAll(members, member => member.Forecast()));

    public double Observe(double value) => LogSumExp.Weighted(weights, Array.ConvertAll(members, member => member.Observe(value)));

    public double Draw(PathRandom random) => members[Mixture.Pick(weights, random)].Draw(random);

    public IDensityFilter Copy() => new MixedFilter(weights, Array.ConvertAll(members, member => member.Copy()), showsRegimes);

    public void ObserveInputs(InputRow inputs) => Array.ForEach(members, member => member.ObserveInputs(inputs));
}
