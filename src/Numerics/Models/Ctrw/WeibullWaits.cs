using System.Numerics;
using CalGrid.Numerics.Sampling;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.Ctrw;

/// <summary>G(t) = exp(-(t / scale)^shape). A shape of 1 is the exponential law, which has no memory.</summary>
internal sealed class WeibullWaits(double scale, double shape) : WaitLaw
{
    // The integrand is about exp(y), so this is where it falls to 2e-15.
    private const double LowestLog = -34;

    public override double Regularity => Math.Max(1, shape);

    public override WaitTerm At(double wait)
    {
        var logRatio = Math.Log(wait / scale);
        var hazard = Math.Exp(shape * logRatio);
        return new WaitTerm(
            Math.Log(shape / scale) + ((shape - 1) * logRatio) - hazard,
            shape * (hazard - 1) / scale,
            (1 / shape) + (logRatio * (1 - hazard)));
    }

    public override double Survival(double time) => Math.Exp(-Math.Pow(time / scale, shape));

    public override Complex Transform(Complex s) => Residual(s, 0);

    public override Func<Complex, Complex> ResidualTransform(IReadOnlyList<PossibleAge> ages) =>
        s => ages.Aggregate(Complex.Zero, (sum, age) => sum + (age.Probability * Residual(s, age.Seconds)));

    public override double Draw(RandomStream random, double age) =>
        Math.Max(0, (scale * Math.Pow(Math.Pow(age / scale, shape) - Math.Log(random.NextDouble()), 1 / shape)) - age);

    public override double TypicalCount(double time) => time / (scale * SpecialFunctions.Gamma(1 + (1 / shape)));

    /// <summary>(1 + x)^power - 1, without the cancellation at small x that an old wait would magnify.</summary>
    private static Complex PowerLessOne(Complex x, double power) => x.Magnitude < 1e-4
        ? power * x * (1 + ((power - 1) / 2 * x * (1 + ((power - 2) / 3 * x))))
        : Complex.Pow(1 + x, power) - 1;

    /// <summary>
    /// 1 - s * the integral of exp(-s u) G(age + u) / G(age), along the ray arg u = -arg s / (1 + shape) on which both factors decay.
    /// The rule is the trapezoid's in y = ln Re(s u).
    /// </summary>
    private Complex Residual(Complex s, double age)
    {
        if (shape == 1)
        {
            return 1 / (1 + (scale * s));
        }

        // Where the wait ends long before exp(-s u) decays, the integral is small, and the grid must begin lower to keep its digits.
        var step = 0.15 / Regularity;
        var first = LowestLog + Math.Min(0, Math.Log(s.Magnitude * scale));
        var ray = new Complex(1, Math.Tan(s.Phase * shape / (1 + shape)));
        var spent = Math.Pow(age / scale, shape);
        var sum = Complex.Zero;
        for (var node = 0; first + (node * step) <= 5.5 + Math.Log(Regularity); node++)
        {
            var w = Math.Exp(first + (node * step)) * ray;
            var hazard = age == 0 ? Complex.Pow(w / (s * scale), shape) : spent * PowerLessOne(w / (s * age), shape);
            sum += (w + hazard).Real < 700 ? w * Complex.Exp(-w - hazard) : 0;
        }

        return 1 - (step * sum);
    }
}
