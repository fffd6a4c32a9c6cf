using CalGrid.Numerics.Sampling;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Statistics;

/// <summary>A weighted sum of normal densities. The arrays are shared, not copied, and must not change afterwards.</summary>
internal sealed class NormalMixture(double[] weights, double[] means, double[] deviations) : Density
{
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
        // The largest exponent is taken out, or an outlier would underflow every term.
        var largest = double.NegativeInfinity;
        for (var component = 0; component < weights.Length; component++)
        {
            largest = weights[component] > 0 ? Math.Max(largest, Exponent(component, value)) : largest;
        }

        var sum = Sum(component => Math.Exp(Math.Min(0, Exponent(component, value) - largest)) / deviations[component]);
        return largest + Math.Log(sum) - Constants.LogSqrt2Pi;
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
            return (means[component] * Normal.CDF(0, 1, z)) - (deviations[component] * Normal.PDF(0, 1, z));
        }

        return Sum(PartialMean) / probability;
    }

    private double Exponent(int component, double value)
    {
        var z = (value - means[component]) / deviations[component];
        return -0.5 * z * z;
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
