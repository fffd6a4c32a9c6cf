using CalGrid.Numerics.Functions;

namespace CalGrid.Numerics.Statistics;

/// <summary>The continuous ranked probability score: the integral of (F(x) - [x &gt;= outcome])^2. Lower is better.</summary>
internal static class RankedProbability
{
    // In u = asinh(2 (x - mean) / deviation), which reaches 22 deviations out.
    private const double Reach = 4.5;

    private static readonly GaussPanels Rule = new(5);

    /// <summary>The score in the unit of the outcome, by Gauss panels that meet there.</summary>
    public static double Score(Density density, double outcome)
    {
        var (centre, width) = (density.Mean, Math.Sqrt(density.Variance) / 2);
        double Integral(double from, double to, double target)
        {
            var sum = 0.0;
            foreach (var (u, weight) in Rule.Over(from, to, (int)Math.Ceiling(to - from)))
            {
                var miss = density.Cumulative(centre + (width * Math.Sinh(u))) - target;
                sum += weight * Math.Cosh(u) * miss * miss;
            }

            return width * sum;
        }

        var split = Math.Asinh((outcome - centre) / width);
        return Integral(Math.Min(-Reach, split), split, 0) + Integral(split, Math.Max(Reach, split), 1);
    }
}
