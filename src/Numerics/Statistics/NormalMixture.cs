using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Sampling;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Statistics;

/// <summary>A weighted sum of normal densities. The arrays are shared, not copied, and must not change afterwards.</summary>
internal sealed class NormalMixture(double[] weights, double[] means, double[] deviations) : Density
{
    private const int MostOnStack = 1024;

    public override double Mean => Sum(component => means[component]);

    public override double Variance
    {
        get
        {
            var mean = Mean;
            return Sum(component => Math.Pow(deviations[component], 2) + Math.Pow(means[component] - mean, 2));
        }
    }

    /// <summary>One normal density.</summary>
    public static NormalMixture Single(double mean, double deviation) => new([1], [mean], [deviation]);

    public override double LogDensity(double value)
    {
        var count = weights.Length;
        var terms = count <= MostOnStack ? stackalloc double[2 * count] : new double[2 * count];
        for (var component = 0; component < count; component++)
        {
            var z = (value - means[component]) / deviations[component];
            (terms[component], terms[count + component]) = (weights[component] / deviations[component], -0.5 * z * z);
        }

        return LogSumExp.Weighted(terms[..count], terms[count..]) - Constants.LogSqrt2Pi;
    }

    public override double Cumulative(double value) => Sum(component => Normal.CDF(means[component], deviations[component], value));

    public override double Draw(PathRandom random)
    {
        var component = Mixture.Pick(weights, random);
        return means[component] + (deviations[component] * random.Normal());
    }

    public override double LowerTailMean(double probability)
    {
        var quantile = Quantile(probability);
        double PartialMean(int component)
        {
            var z = (quantile - means[component]) / deviations[component];
            return (means[component] * StandardNormal.Cumulative(z)) - (deviations[component] * StandardNormal.Density(z));
        }

        return Sum(PartialMean) / probability;
    }

    private double Sum(Func<int, double> term)
    {
        var sum = 0.0;
        for (var component = 0; component < weights.Length; component++)
        {
            sum += weights[component] * term(component);
        }

        return sum;
    }
}
