using System.Text.Json;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Modeling;

/// <summary>The exogenous inputs of one step. It shows no other step, so a filter cannot look ahead through it.</summary>
internal readonly struct InputRow(ReturnSample sample, int step)
{
    /// <exception cref="InputException">There is no such input, or it has no value yet.</exception>
    public double this[string name] => sample.InputAt(name, step);
}

/// <summary>A model that forecasts the whole density of the next observation.</summary>
internal interface IDensityModel
{
    /// <summary>A filter that stands just after the last observation that the fit has seen.</summary>
    IDensityFilter CreateFilter(Fit fit);
}

/// <summary>
/// Walks forward through observations with frozen parameters. It is told one observation at a time, so no forecast
/// can depend on a later one. Not thread-safe.
/// </summary>
internal interface IDensityFilter
{
    /// <summary>The value for <see cref="Fit.State"/> from which the model would build this filter again.</summary>
    JsonElement? State { get; }

    /// <summary>The probability of each regime at the next observation; null for a model without regimes.</summary>
    IReadOnlyList<double>? RegimeProbabilities => null;

    /// <summary>The density of the next observation.</summary>
    Density Forecast();

    /// <summary>Takes in the next observation, and gives the log density that <see cref="Forecast"/> had put on it.</summary>
    double Observe(double value);

    /// <summary>Draws a value from <see cref="Forecast"/>, and stays where it is.</summary>
    double Draw(PathRandom random) => Forecast().Draw(random);

    /// <summary>A filter that stands where this one does, and moves on apart from it.</summary>
    IDensityFilter Copy();

    /// <summary>Takes in the exogenous inputs that are known when the last observation is.</summary>
    void ObserveInputs(InputRow inputs)
    {
    }
}
