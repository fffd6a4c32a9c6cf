using System.Numerics;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.Levy;

/// <summary>Brownian motion on an inverse Gaussian clock (section 5), with steepness alpha, asymmetry beta and scale delta.</summary>
internal sealed class NormalInverseGaussian(double alpha, double beta, double delta) : DensityLaw
{
    public override (double Mean, double Variance, double Third, double Fourth) Cumulants
    {
        get
        {
            var gammaSquared = (alpha * alpha) - (beta * beta);
            var variance = delta * alpha * alpha / Math.Pow(gammaSquared, 1.5);
            return (
                delta * beta / Math.Sqrt(gammaSquared),
                variance,
                3 * variance * beta / gammaSquared,
                3 * variance * ((alpha * alpha) + (4 * beta * beta)) / (gammaSquared * gammaSquared));
        }
    }

    public override string? WhyNoMean =>
        beta > -alpha && beta < alpha - 1 ? null : $"beta must lie between -alpha and alpha - 1, but they are {beta:G6} and {alpha:G6}";

    // delta (a - b) with a = sqrt(alpha^2 - beta^2) and b = sqrt(alpha^2 - (beta + iu)^2), as (a^2 - b^2) / (a + b), which does not cancel.
    public override Complex Exponent(Complex u)
    {
        var iu = Complex.ImaginaryOne * u;
        var roots = Math.Sqrt((alpha * alpha) - (beta * beta)) + (Complex.Sqrt(alpha - beta - iu) * Complex.Sqrt(alpha + beta + iu));
        return delta * iu * ((2 * beta) + iu) / roots;
    }

    public override double Draw(double time, PathRandom random)
    {
        var mean = delta * time / Math.Sqrt((alpha * alpha) - (beta * beta));
        var clock = InverseGaussian.From(mean, delta * time, random.Normal(), random.Uniform());
        return (beta * clock) + (Math.Sqrt(clock) * random.Normal());
    }

    public override LevyDensity Over(double time, double mean) => new Increment(alpha, beta, delta, mean, time * Cumulants.Variance);

    /// <summary>A standardised NIG shock of shape alpha sqrt(variance) and skew beta / alpha.</summary>
    private sealed class Increment(double alpha, double beta, double delta, double mean, double variance) : LevyDensity
    {
        private readonly NigShocks _shocks = new(alpha * Math.Sqrt(variance), beta / alpha);

        public override double Mean => mean;

        public override double Variance => variance;

        public override double LogDensity(double value, Span<double> score)
        {
            var term = _shocks.At(value - mean, variance);
            if (!score.IsEmpty)
            {
                var gammaSquared = (alpha * alpha) - (beta * beta);
                var byLogShape = term.ByFirst * alpha * Math.Sqrt(variance);
                var byLogVariance = (term.ByVariance * variance) + (byLogShape / 2);
                score[0] = (byLogVariance * ((2 / alpha) - (3 * alpha / gammaSquared)))
                    + ((byLogShape - (term.BySecond * beta / alpha)) / alpha);
                score[1] = (byLogVariance * 3 * beta / gammaSquared) + (term.BySecond / alpha);
                score[2] = byLogVariance / delta;
            }

            return term.LogDensity;
        }

        public override double Cumulative(double value) => _shocks.Cumulative(value - mean, variance);

        public override double Draw(PathRandom random) => mean + _shocks.Draw(random, variance, tilt: 0);
    }
}
