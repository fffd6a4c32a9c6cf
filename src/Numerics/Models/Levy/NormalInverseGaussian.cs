using CalGrid.Numerics.Models.Garch.Shocks;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.Levy;

/// <summary>Brownian motion on an inverse Gaussian clock (section 5), with steepness alpha, asymmetry beta and scale delta.</summary>
internal sealed class NormalInverseGaussian(double alpha, double beta, double delta) : LevyLaw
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
