using System.Runtime.CompilerServices;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace CalGrid.Numerics.Modeling;

/// <summary>e = sqrt(h) z plus a Poisson number of normal jumps (eq. 3), so h is the diffusive variance alone.</summary>
internal sealed class JumpShocks : ShockLaw
{
    private const double NegligibleShare = 1e-16;
    private const int MostJumps = 100;
    private const double LargestExponent = 50;

    private readonly double _intensity;
    private readonly double _sigma;

    /// <summary>The Poisson probability of each number of jumps, for as long as it is a normal double.</summary>
    private readonly double[] _weights;

    /// <param name="intensity">The mean number of jumps a step.</param>
    /// <param name="sigma">The standard deviation of one jump.</param>
    public JumpShocks(double intensity, double sigma)
    {
        (_intensity, _sigma) = (intensity, sigma);
        var weights = new List<double> { Math.Exp(-intensity) };
        while (weights.Count <= MostJumps && weights[^1] * intensity > 1e-200)
        {
            weights.Add(weights[^1] * intensity / weights.Count);
        }

        _weights = [.. weights];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ShockTerm At(double shock, double variance)
    {
        // The widest normal has the largest exponent. Taking it out keeps an outlier from underflowing every term.
        var halfSquare = 0.5 * shock * shock;
        var offset = halfSquare / (variance + ((_weights.Length - 1) * _sigma * _sigma));
        var (density, precisions, byVariance, jumpsTotal, byJumpVariance) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for (var jumps = 0; jumps < _weights.Length; jumps++)
        {
            var precision = 1 / (variance + (jumps * _sigma * _sigma));
            var ceiling = _weights[jumps] * Math.Sqrt(precision);
            if (ceiling < NegligibleShare * density && jumps > _intensity)
            {
                break;
            }

            var term = ceiling * Math.Exp(offset - (halfSquare * precision));
            var slope = term * precision * ((halfSquare * precision) - 0.5);
            density += term;
            precisions += term * precision;
            byVariance += slope;
            jumpsTotal += term * jumps;
            byJumpVariance += slope * jumps;
        }

        return new ShockTerm(
            Math.Log(density) - offset - Constants.LogSqrt2Pi,
            -shock * precisions / density,
            byVariance / density,
            _intensity > 0 ? (jumpsTotal / (density * _intensity)) - 1 : 0,
            2 * _sigma * byJumpVariance / density);
    }

    public override double TotalVariance(double variance) => variance + (_intensity * _sigma * _sigma);

    public override double Cumulative(double shock, double variance) =>
        _weights.Select((weight, jumps) => weight * Normal.CDF(0, Math.Sqrt(variance + (jumps * _sigma * _sigma)), shock)).Sum();

    public override ShockLaw Over(double fraction) => new JumpShocks(_intensity * fraction, _sigma);

    public override double Cumulant(double u, double variance) => (variance * u * u / 2) + TiltedIntensity(u) - _intensity;

    public override double EsscherTilt(double mean, double variance)
    {
        // The jumps only steepen the equation, so the root lies between -1/2 and the root without them.
        double Drift(double tilt) => mean + (variance * (tilt + 0.5)) + TiltedIntensity(tilt + 1) - TiltedIntensity(tilt);
        var reach =
            Math.Min(1 + Math.Abs(mean / variance), _intensity > 0 ? 0.9 * Math.Sqrt(2 * LargestExponent) / _sigma : double.MaxValue);
        return Brent.TryFindRoot(Drift, -0.5 - reach, -0.5 + reach, 1e-12, 500, out var root) ? root : double.NaN;
    }

    public override double Draw(PathRandom random, double variance, double tilt)
    {
        var (normal, remaining) = (random.Normal(), random.Uniform());
        var intensity = TiltedIntensity(tilt);
        var probability = Math.Exp(-intensity);
        for (var jumps = 1; jumps <= MostJumps && probability < remaining; jumps++)
        {
            remaining -= probability;
            probability *= intensity / jumps;
            variance += _sigma * _sigma;
        }

        return (tilt * variance) + (Math.Sqrt(variance) * normal);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Draw<TLanes>(
        LaneRandom<TLanes> random, ReadOnlySpan<TLanes> variances, ReadOnlySpan<TLanes> tilts, Span<TLanes> shocks)
    {
        Span<TLanes> uniforms = stackalloc TLanes[shocks.Length];
        random.FillNormal(shocks);
        random.FillUniform(uniforms);
        var jumpVariance = TLanes.Of(_sigma * _sigma);
        for (var index = 0; index < shocks.Length; index++)
        {
            var exponent = TLanes.Min(tilts[index] * tilts[index] * jumpVariance * TLanes.Of(0.5), TLanes.Of(LargestExponent));
            var intensity = TLanes.Of(_intensity) * LaneMath.ExpInRange(exponent);
            var probability = LaneMath.ExpInRange(-TLanes.Min(intensity, TLanes.Of(700)));
            var (remaining, variance) = (uniforms[index], variances[index]);
            for (var jumps = 1; jumps <= MostJumps && TLanes.Any(TLanes.LessThan(probability, remaining)); jumps++)
            {
                variance = TLanes.Select(TLanes.LessThan(probability, remaining), variance + jumpVariance, variance);
                remaining -= probability;
                probability *= intensity * TLanes.Of(1.0 / jumps);
            }

            shocks[index] = TLanes.MultiplyAdd(TLanes.Sqrt(variance), shocks[index], tilts[index] * variance);
        }
    }

    private double TiltedIntensity(double tilt) => _intensity * Math.Exp(Math.Min(_sigma * _sigma * tilt * tilt / 2, LargestExponent));
}
