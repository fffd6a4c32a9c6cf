using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Statistics;

/// <summary>A weighted sum of any densities. The weights sum to 1. The arrays are shared, and must not change afterwards.</summary>
internal sealed class Mixture(double[] weights, Density[] parts) : Density
{
    public override double Mean => Sum(part => part.Mean);

    public override double Variance
    {
        get
        {
            var mean = Mean;
            return Sum(part => part.Variance + Math.Pow(part.Mean - mean, 2));
        }
    }

    /// <summary>Draws a position with these probabilities.</summary>
    public static int Pick(ReadOnlySpan<double> weights, PathRandom random)
    {
        var rest = random.Uniform();
        var position = 0;
        while (position < weights.Length - 1 && (rest -= weights[position]) > 0)
        {
            position++;
        }

        return position;
    }

    public override double LogDensity(double value) => LogSumExp.Weighted(weights, Array.ConvertAll(parts, part => part.LogDensity(value)));

    public override double Cumulative(double value) => Sum(part => part.Cumulative(value));

    public override double Draw(PathRandom random) => parts[Pick(weights, random)].Draw(random);

    private double Sum(Func<Density, double> term)
    {
        var sum = 0.0;
        for (var index = 0; index < parts.Length; index++)
        {
            sum += weights[index] * term(parts[index]);
        }

        return sum;
    }
}
