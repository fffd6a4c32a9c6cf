using System.Numerics;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics.Risk;

/// <summary>
/// The law of c + sum(b z + l z^2 / 2) in independent standard normal z, by Fourier inversion. Along the imaginary axis the transform of
/// few terms decays only as a power. Its singularities are all real, so the path of integration starts at the saddle point, and leans to
/// the side on which the integrand dies exponentially. The variance must be positive.
/// </summary>
/// <param name="slopes">b.</param>
/// <param name="curvatures">l.</param>
internal sealed class QuadraticDensity(double constant, double[] slopes, double[] curvatures) : Density
{
    // Halfway to the angle at which a normal term would stop decaying.
    private const double Lean = Math.PI / 8;

    // The trapezoid rule in t, where the distance from the saddle is exp(t - exp(-t)) of its widths.
    private const double FirstNode = -3.6;
    private const double NodeSpacing = 0.08;
    private const int MostNodes = 800;
    private const double Negligible = 1e-15;

    public override double Mean { get; } = constant + (curvatures.Sum() / 2);

    public override double Variance { get; } =
        slopes.Sum(slope => slope * slope) + (curvatures.Sum(curvature => curvature * curvature) / 2);

    public override double LogDensity(double value) => Math.Log(Math.Max(0, Contour(value).Sum(node => node.Weight.Imaginary)));

    public override double Cumulative(double value) => Math.Clamp(Contour(value).Sum(node => (-node.Weight / node.Point).Imaginary), 0, 1);

    public override double LowerTailMean(double probability)
    {
        var quantile = Quantile(probability);
        return quantile - (Contour(quantile).Sum(node => (node.Weight / (node.Point * node.Point)).Imaginary) / probability);
    }

    /// <summary>The first two moments of some linear combinations of z, given that the form equals <paramref name="value"/>.</summary>
    public (double Mean, double Square)[] Conditional(double value, double[][] combinations)
    {
        var (moments, density) = (new (double Mean, double Square)[combinations.Length], 0.0);
        foreach (var (point, weight) in Contour(value))
        {
            // Tilted by exp(point * form), the z are still normal and independent.
            var variances = Array.ConvertAll(curvatures, curvature => 1 / (1 - (point * curvature)));
            density += weight.Imaginary;
            foreach (var (index, loadings) in combinations.Index())
            {
                var (mean, variance) = (Complex.Zero, Complex.Zero);
                for (var term = 0; term < loadings.Length; term++)
                {
                    mean += loadings[term] * slopes[term] * variances[term];
                    variance += loadings[term] * loadings[term] * variances[term];
                }

                moments[index].Mean += (weight * point * mean).Imaginary;
                moments[index].Square += (weight * ((point * point * mean * mean) + variance)).Imaginary;
            }
        }

        return Array.ConvertAll(moments, sums => (sums.Mean / density, sums.Square / density));
    }

    // Points s and weights for which the sum of Im(weight f(s)) is the inverse transform of f(s) E[exp(s form)] at the value.
    private List<(Complex Point, Complex Weight)> Contour(double value)
    {
        var saddle = Saddle(value);
        var (left, right) = (Ray(value, saddle, (Math.PI / 2) + Lean), Ray(value, saddle, (Math.PI / 2) - Lean));
        return left.Size <= right.Size ? left.Nodes : right.Nodes;
    }

    // The size is the integral of the modulus: the smaller it is, the less cancels.
    private (List<(Complex Point, Complex Weight)> Nodes, double Size) Ray(double value, double saddle, double angle)
    {
        var direction = Complex.FromPolarCoordinates(Width(saddle), angle);
        var (nodes, size) = (new List<(Complex, Complex)>(), 0.0);
        for (var index = 0; index < MostNodes; index++)
        {
            var t = FirstNode + (index * NodeSpacing);
            var offset = direction * Math.Exp(t - Math.Exp(-t));
            var point = saddle + offset;
            var weight = Complex.Exp(Exponent(point, value)) * offset * ((1 + Math.Exp(-t)) * NodeSpacing / Math.PI);
            var term = weight.Magnitude / point.Magnitude;
            if (!(term < 1 / Negligible))
            {
                return ([], double.PositiveInfinity);
            }

            nodes.Add((point, weight));
            size += term;
            if (t > 0 && term <= Negligible * size)
            {
                break;
            }
        }

        return (nodes, size);
    }

    // ln E[exp(s (form - value))]. The logarithms are added term by term, which keeps each on its principal branch.
    private Complex Exponent(Complex s, double value)
    {
        var sum = s * (constant - value);
        for (var term = 0; term < slopes.Length; term++)
        {
            var rest = 1 - (s * curvatures[term]);
            sum += ((s * s * (slopes[term] * slopes[term]) / rest) - Complex.Log(rest)) / 2;
        }

        return sum;
    }

    // Where Exponent - ln(-s) is least among the negative s at which it is finite. It need not be exact.
    private double Saddle(double value)
    {
        var deviation = Math.Sqrt(Variance);
        var (near, far) = (-1e-6 / deviation, 1 / Math.Min(curvatures.Min(), -1e-12 * deviation));
        for (var halving = 0; halving < 24; halving++)
        {
            var s = -Math.Sqrt(near * far);
            var slope = constant - value - (1 / s);
            for (var term = 0; term < slopes.Length; term++)
            {
                var rest = 1 - (s * curvatures[term]);
                slope += (curvatures[term] + (slopes[term] * slopes[term] * s * (1 + rest) / rest)) / (2 * rest);
            }

            (near, far) = slope > 0 ? (s, far) : (near, s);
        }

        return near;
    }

    private double Width(double saddle) => 1 / Math.Sqrt((1 / (saddle * saddle)) + slopes.Zip(curvatures, (slope, curvature) =>
        ((curvature * curvature / 2) + (slope * slope / (1 - (saddle * curvature)))) / Math.Pow(1 - (saddle * curvature), 2)).Sum());
}
