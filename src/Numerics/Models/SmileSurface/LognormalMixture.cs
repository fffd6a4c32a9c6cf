using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Models.SmileSurface;

/// <summary>A smooth law for the price over its forward at one expiry, which any smile without default can be fitted by.</summary>
/// <param name="Ratios">Each component's mean. Weighted, they sum to 1.</param>
internal sealed record LognormalMixture(double Expiry, double[] Weights, double[] Ratios, double[] Volatilities)
{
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
        var tail = new LogTail(this, side, StandardNormal.Cumulative(side * normal));
        return BracketedNewton.Solve(tail, Math.Clamp(guess, lower, upper), lower, upper);
    }

    private double Deviation(int part) => Volatilities[part] * Math.Sqrt(Expiry);

    private double Centre(int part) => Math.Log(Ratios[part]) - (Deviation(part) * Deviation(part) / 2);

    private (double Tail, double Density) Tail(double log, int side)
    {
        var (tail, density) = (0.0, 0.0);
        for (var part = 0; part < Weights.Length; part++)
        {
            var normal = (log - Centre(part)) / Deviation(part);
            tail += Weights[part] * StandardNormal.Cumulative(side * normal);
            density += Weights[part] * StandardNormal.Density(normal) / Deviation(part);
        }

        return (tail, density);
    }

    private readonly struct LogTail(LognormalMixture law, int side, double target) : INewtonFunction
    {
        public NewtonStep StepFrom(double point)
        {
            var (tail, density) = law.Tail(point, side);
            return new(side * Math.Log(target / tail) * tail / density, side * (target - tail) > 0, 1e-9 * law.Deviation(0));
        }
    }
}
