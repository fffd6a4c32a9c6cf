using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Models.Garch.Shocks;

/// <summary>e = sqrt(h) z plus a Poisson number of normal jumps (eq. 3), so h is the diffusive variance alone.</summary>
internal sealed class JumpShocks : ShockLaw
{
    private const double NegligibleShare = 1e-16;
    private const int MostJumps = 100;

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
}
