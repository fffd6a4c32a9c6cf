using CalGrid.Numerics.Pricing;

namespace CalGrid.Numerics.Models.SmileSurface;

/// <summary>A smooth law for the price over its forward at one expiry, which any smile without default can be fitted by.</summary>
/// <param name="Ratios">Each component's mean. Weighted, they sum to 1.</param>
internal sealed record LognormalMixture(double Expiry, double[] Weights, double[] Ratios, double[] Volatilities)
{
    private const int MostIterations = 100;

    public double MeanPayoff(double sign, double strike)
    {
        var sum = 0.0;
        for (var part = 0; part < Weights.Length; part++)
        {
            sum += Weights[part] * Black.Undiscounted(sign, Ratios[part], strike, Deviation(part));
        }

        return sum;
    }

    /// <summary>
    /// The logarithm of the quantile at N(normal). Above the median the survival function is inverted, since N rounds to 1.
    /// </summary>
    public double LogQuantile(double normal, double guess)
    {
        // The mixture's quantile lies between those of its components.
        var own = Weights.Select((_, part) => Centre(part) + (Deviation(part) * normal)).ToList();
        var (lower, upper, side) = (own.Min(), own.Max(), normal > 0 ? -1 : 1);
        var (target, log) = (Black.NormalCumulative(side * normal), Math.Clamp(guess, lower, upper));
        for (var iteration = 0; iteration < MostIterations && upper - lower > 1e-15; iteration++)
        {
            var (tail, density) = Tail(log, side);
            var step = side * Math.Log(target / tail) * tail / density;
            if (Math.Abs(step) < 1e-9 * Deviation(0))
            {
                return log + step;
            }

            (lower, upper) = side * (target - tail) > 0 ? (log, upper) : (lower, log);
            log = log + step > lower && log + step < upper ? log + step : (lower + upper) / 2;
        }

        return log;
    }

    private double Deviation(int part) => Volatilities[part] * Math.Sqrt(Expiry);

    private double Centre(int part) => Math.Log(Ratios[part]) - (Deviation(part) * Deviation(part) / 2);

    private (double Tail, double Density) Tail(double log, int side)
    {
        var (tail, density) = (0.0, 0.0);
        for (var part = 0; part < Weights.Length; part++)
        {
            var normal = (log - Centre(part)) / Deviation(part);
            tail += Weights[part] * Black.NormalCumulative(side * normal);
            density += Weights[part] * Black.NormalDensity(normal) / Deviation(part);
        }

        return (tail, density);
    }
}
