using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Estimation;

/// <summary>The highest log-likelihood with one parameter held at a value.</summary>
internal sealed record ProfilePoint(double Value, double LogLikelihood);

/// <summary>The likelihood over one parameter, with the others refitted at each point.</summary>
/// <param name="Lower">
/// The lower end of the 95% interval; null if the likelihood does not fall that far within the parameter's range.
/// </param>
/// <param name="Upper">The upper end, likewise.</param>
internal sealed record LikelihoodProfile(string Parameter, double? Lower, double? Upper, IReadOnlyList<ProfilePoint> Points)
{
    // The signed root of twice the fall in log-likelihood is standard normal, and nearly linear in the parameter.
    private const double RootAt95 = StandardNormal.Critical95;
    private const double LastRoot = 2.6;
    private const double RootPerPoint = 0.5;
    private const int MostPointsEachSide = 24;

    public static LikelihoodProfile Trace(
        SearchSpace space, Optimum best, Unknown unknown, int iterationCap, CancellationToken cancellation)
    {
        var peak = new ProfilePoint(space.Name(best.Point)[unknown.Name], best.Value);
        List<ProfilePoint> Side(double direction)
        {
            var points = new List<ProfilePoint> { peak };
            var from = best.Point;
            var step = direction * 0.1 * unknown.Scale / Math.Sqrt(space.Likelihood.Observations);
            while (points.Count <= MostPointsEachSide && Root(peak, points[^1]) < LastRoot)
            {
                var last = points[^1];
                var value =
                    Math.Clamp(unknown.IsLogarithmic ? last.Value * Math.Exp(step) : last.Value + step, unknown.Lower, unknown.Upper);
                var optimum = space.Pin([(unknown.Name, value)]).Climb(from, iterationCap, cancellation);
                if (value == last.Value || optimum.Stop == StopReason.NotFinite)
                {
                    break;
                }

                points.Add(new ProfilePoint(value, optimum.Value));
                from = optimum.Point;
                step *= Math.Clamp(RootPerPoint / Math.Max(Root(peak, points[^1]) - Root(peak, last), 1e-9), 0.25, 4);
            }

            return points;
        }

        var (below, above) = (Side(-1), Side(1));
        return new LikelihoodProfile(unknown.Name, Crossing(below), Crossing(above), [.. below.Skip(1).Reverse(), .. above]);
    }

    private static double Root(ProfilePoint peak, ProfilePoint point) =>
        Math.Sqrt(2 * Math.Max(0, peak.LogLikelihood - point.LogLikelihood));

    private static double? Crossing(List<ProfilePoint> side)
    {
        var outside = side.FindIndex(point => Root(side[0], point) >= RootAt95);
        if (outside < 0)
        {
            return null;
        }

        var (near, far) = (Root(side[0], side[outside - 1]), Root(side[0], side[outside]));
        return double.Lerp(side[outside - 1].Value, side[outside].Value, (RootAt95 - near) / (far - near));
    }
}
