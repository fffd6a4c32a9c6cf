using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Modeling;

/// <summary>
/// Draws a return with t shocks, weighted by exp(eta (exp(y) - 1)). No Esscher draw exists to thin, but a price cannot fall by more
/// than all of it, so the weight is bounded. A t variate is a radius times a cosine (Bailey), and the radius is cut into rings:
/// a ring is chosen by its mass times the greatest weight in it, and a draw inside it is accepted by its own weight.
/// </summary>
internal sealed class StudentEntropySampler(double nu)
{
    /// <summary>Below this eta the rings cannot reach far enough.</summary>
    public const double LeastTilt = -600;

    // Ring j holds the radii whose tail probability is between exp(-3 j) and exp(-3 (j + 1)).
    private const double RingDepth = 3;
    private const int MostRings = 204;

    // The last ring takes all that is left, once even the weight of a total loss leaves it under exp(-6) of the mass.
    private const double LastRingDepth = 6;

    private static readonly double InnerShare = 1 - Math.Exp(-RingDepth);

    private readonly double[] _outerRadii = [.. Enumerable.Range(1, MostRings).Select(ring => Radius(nu, RingDepth * ring))];

    /// <summary>One proposal: the return if it is accepted, else null.</summary>
    public double? Propose(PathRandom random, double mean, double deviation, double tilt)
    {
        var last = (int)Math.Ceiling((LastRingDepth - tilt) / RingDepth);
        Span<double> logBounds = stackalloc double[last + 1];
        Span<double> cumulative = stackalloc double[last + 1];
        var total = 0.0;
        for (var index = 0; index <= last; index++)
        {
            logBounds[index] = tilt * (index < last ? Math.Exp(mean - (deviation * _outerRadii[index])) - 1 : -1);
            total += Math.Exp(logBounds[index] - (RingDepth * index)) * (index < last ? InnerShare : 1);
            cumulative[index] = total;
        }

        var (ring, chosen) = (0, total * random.Uniform());
        while (ring < last && cumulative[ring] < chosen)
        {
            ring++;
        }

        var depth = (RingDepth * ring) - Math.Log(1 - (random.Uniform() * (ring < last ? InnerShare : 1)));
        var y = mean + (deviation * Radius(nu, depth) * Math.Cos(Math.PI * random.Uniform()));
        return random.Uniform() <= Math.Exp((tilt * (Math.Exp(y) - 1)) - logBounds[ring]) ? y : null;
    }

    /// <summary>The radius, for unit variance, that is exceeded with probability exp(-depth).</summary>
    private static double Radius(double nu, double depth) => Math.Sqrt((nu - 2) * (Math.Exp(2 * depth / nu) - 1));
}
