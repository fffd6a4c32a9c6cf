using System.Numerics;
using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Statistics;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.Levy;

/// <summary>Brownian motion with drift theta and volatility sigma, on a gamma clock of mean t and variance nu t (eqs. 49 and 51).</summary>
internal sealed class VarianceGamma(double sigma, double nu, double theta) : DensityLaw
{
    public override (double Mean, double Variance, double Third, double Fourth) Cumulants => (
        theta,
        (sigma * sigma) + (theta * theta * nu),
        theta * nu * ((3 * sigma * sigma) + (2 * theta * theta * nu)),
        3 * nu * (Math.Pow(sigma, 4) + (4 * sigma * sigma * theta * theta * nu) + (2 * Math.Pow(theta, 4) * nu * nu)));

    /// <summary>X is a gamma process of rises less one of falls. Each has the shape t / nu, and these are their scales.</summary>
    public (double Up, double Down) JumpScales
    {
        get
        {
            var middle = Math.Sqrt((theta * theta * nu * nu / 4) + (sigma * sigma * nu / 2));
            return (middle + (theta * nu / 2), middle - (theta * nu / 2));
        }
    }

    public IEnumerable<(string, object?)> Facts => [("scale of the rises", JumpScales.Up), ("scale of the falls", JumpScales.Down)];

    public override string? WhyNoMean => 1 - (theta * nu) - (sigma * sigma * nu / 2) is var room && room > 0
        ? null
        : $"1 - theta nu - sigma^2 nu / 2 must be positive, but is {room:G6}";

    // As two logarithms, whose cuts lie on the imaginary axis.
    public override Complex Exponent(Complex u)
    {
        var (up, down) = JumpScales;
        return -(Elementary.Log1P(-Complex.ImaginaryOne * u * up) + Elementary.Log1P(Complex.ImaginaryOne * u * down)) / nu;
    }

    public override double Draw(double time, PathRandom random)
    {
        var clock = nu * random.Gamma(time / nu);
        return (theta * clock) + (sigma * Math.Sqrt(clock) * random.Normal());
    }

    public override LevyDensity Over(double time, double mean) => new Increment(sigma, nu, theta, time, mean);

    private sealed class Increment(double sigma, double nu, double theta, double time, double mean) : LevyDensity
    {
        // The density has a cusp at its origin when time <= nu. It is read no nearer than this many deviations.
        private const double NearestToCusp = 1e-12;

        private readonly double _shape = time / nu;
        private readonly double _origin = mean - (theta * time);
        private readonly double _c = Math.Sqrt((theta * theta) + (2 * sigma * sigma / nu));
        private readonly double _logConstant =
            Constants.Ln2 - (time / nu * Math.Log(nu)) - Constants.LogSqrt2Pi - Math.Log(sigma) - SpecialFunctions.GammaLn(time / nu);

        private readonly double _logConstantByShape = -Math.Log(nu) - SpecialFunctions.DiGamma(time / nu);
        private CumulativeTable? _cumulative;

        public override double Mean => mean;

        public override double Variance => time * ((sigma * sigma) + (theta * theta * nu));

        public override double LogDensity(double value, Span<double> score)
        {
            var (variance, order) = (sigma * sigma, _shape - 0.5);
            var distance = Math.Max(Math.Abs(value - _origin), NearestToCusp * Math.Sqrt(Variance));
            var x = Math.CopySign(distance, value - _origin);
            var z = distance * _c / variance;
            var bessel = LogBesselK.At(order, z);
            var logRatio = Math.Log(distance / _c);
            if (!score.IsEmpty)
            {
                var byLogZ = z * bessel.ByArgument;
                var byC = (byLogZ - order) / (_c * _c);
                var byShape = _logConstantByShape + logRatio + bessel.ByOrder;
                score[0] = (2 * sigma * byC / nu) - (((2 * theta * x / variance) + 1 + (2 * byLogZ)) / sigma);
                score[1] = -((_shape * (1 + byShape)) + (byC * variance / nu)) / nu;
                score[2] = (x / variance) + (byC * theta) + (time * ((theta / variance) + ((order + byLogZ) / x)));
            }

            return _logConstant + (theta * x / variance) + (order * logRatio) + bessel.Value;
        }

        public override double Cumulative(double value)
        {
            // The table closes in on a cusp, and reaches out to 200 deviations beyond the mean.
            var deviation = Math.Sqrt(Variance);
            var width = deviation * (_shape < 3 ? 1e-7 : 0.1);
            var reach = Math.Asinh(((200 * deviation) + Math.Abs(theta * time)) / width);
            _cumulative ??= new CumulativeTable(LogDensity, _origin, width, reach);
            return _cumulative.At(value);
        }

        public override double Draw(PathRandom random) => _origin + new VarianceGamma(sigma, nu, theta).Draw(time, random);
    }
}
