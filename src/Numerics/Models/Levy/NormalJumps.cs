using System.Numerics;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.Levy;

/// <summary>Normal jumps of mean zero at the times of a Poisson process (eq. 40).</summary>
internal sealed class NormalJumps(double intensity, double deviation) : LevyLaw, ISampledLaw
{
    public override (double Mean, double Variance, double Third, double Fourth) Cumulants =>
        (0, intensity * deviation * deviation, 0, 3 * intensity * Math.Pow(deviation, 4));

    public override string? WhyNoMean => null;

    public override Complex Exponent(Complex u) => intensity * (Complex.Exp(-deviation * deviation * u * u / 2) - 1);

    public double Draw(double time, PathRandom random) =>
        random.Poisson(intensity * time) is > 0 and var jumps ? deviation * Math.Sqrt(jumps) * random.Normal() : 0;
}
