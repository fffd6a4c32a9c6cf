using MathNet.Numerics;

namespace CalGrid.Numerics.Statistics;

/// <summary>
/// The noncentral chi-square distribution, as a Poisson mixture of gamma distributions. Each tail is summed in the direction
/// in which its recurrence adds positive terms. The work grows with the root of the noncentrality.
/// </summary>
internal static class NoncentralChiSquare
{
    // The root of the variable has a deviation near 1, so this far from its mean a tail holds less than 1e-40.
    private const double NegligibleDistance = 14;

    /// <summary>P(X &lt;= value), or P(X &gt; value) if <paramref name="upper"/>.</summary>
    public static double Tail(double value, double degrees, double noncentrality, bool upper)
    {
        var distance = Math.Sqrt(value) - Math.Sqrt(noncentrality + degrees);
        if (value == 0 || !(Math.Abs(distance) < NegligibleDistance))
        {
            return double.IsNaN(distance) ? double.NaN : upper == distance < 0 ? 1 : 0;
        }

        var (mean, x) = (Math.Max(noncentrality / 2, 1e-300), value / 2);
        var (first, last) = PoissonRange(mean);
        var count = upper ? first : last;
        var shape = (degrees / 2) + count;
        var gamma = upper ? SpecialFunctions.GammaUpperRegularized(shape, x) : SpecialFunctions.GammaLowerRegularized(shape, x);

        // The gamma tails of shapes a and a + 1 differ by x^a exp(-x) / a!. The weights are normalised at the end.
        var difference = PoissonTerm(shape, x);
        var (weight, weights, sum) = (1.0, 1.0, gamma);
        for (var term = first; term < last; term++)
        {
            if (upper)
            {
                gamma += difference;
                difference *= x / ++shape;
                weight *= mean / ++count;
            }
            else
            {
                difference *= shape-- / x;
                gamma += difference;
                weight *= count-- / mean;
            }

            weights += weight;
            sum += weight * gamma;
        }

        return sum / weights;
    }

    // x^a exp(-x) / a!. For a large a, Stirling's series lets the large parts cancel before they are rounded.
    private static double PoissonTerm(double a, double x) => a < 1000
        ? Math.Exp((a * Math.Log(x)) - x - SpecialFunctions.GammaLn(a + 1))
        : Math.Exp((a * Math.Log(x / a)) + (a - x) - (1 / (12 * a)) + (1 / (360 * a * a * a))) / Math.Sqrt(Constants.Pi2 * a);

    // Holds all but 1e-20 of the weight. Under a mean of 1 it shrinks, so that the ratio of the weights stays finite.
    private static (long First, long Last) PoissonRange(double mean) => mean < 1
        ? (0, (long)Math.Min(25, -46 / Math.Log(mean)))
        : ((long)Math.Max(mean - (10 * Math.Sqrt(mean)), 0), (long)(mean + (10 * Math.Sqrt(mean)) + 15));
}
