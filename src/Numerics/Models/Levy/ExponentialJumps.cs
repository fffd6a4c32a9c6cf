using System.Numerics;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.Levy;

/// <summary>Exponential rises and falls, each at the times of its own Poisson process (eq. 43, on both sides).</summary>
internal sealed class ExponentialJumps(double intensityUp, double decayUp, double intensityDown, double decayDown) : LevyLaw, ISampledLaw
{
    public override (double Mean, double Variance, double Third, double Fourth) Cumulants => (Sum(1), 2 * Sum(2), 6 * Sum(3), 24 * Sum(4));

    public override string? WhyNoMean => decayUp > 1 ? null : $"decayUp must exceed 1, but is {decayUp:G6}";

    public override Complex Exponent(Complex u)
    {
        var iu = Complex.ImaginaryOne * u;
        return iu * ((intensityUp / (decayUp - iu)) - (intensityDown / (decayDown + iu)));
    }

    public double Draw(double time, PathRandom random)
    {
        double Side(double intensity, double decay) =>
            random.Poisson(intensity * time) is > 0 and var jumps ? random.Gamma(jumps) / decay : 0;
        return Side(intensityUp, decayUp) - Side(intensityDown, decayDown);
    }

    private double Sum(int power) => (intensityUp / Math.Pow(decayUp, power)) + (intensityDown / Math.Pow(-decayDown, power));
}
