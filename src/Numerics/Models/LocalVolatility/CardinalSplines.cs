using MathNet.Numerics.Interpolation;

namespace CalGrid.Numerics.Models.LocalVolatility;

/// <summary>
/// Natural cubic splines on fixed knots, as a linear map from the values at the knots. Beyond the ends they keep the end value.
/// </summary>
internal sealed class CardinalSplines(double[] knots)
{
    // Entry [i][j] is the second derivative at knot i of the spline that is 1 at knot j and 0 at the others.
    private readonly double[][] _curvatures = CurvaturesOf(knots);

    public double[] Knots => knots;

    /// <summary>The weight of each knot's value at a point.</summary>
    public void Weights(double at, Span<double> weights)
    {
        var place = Locate(at, 0);
        var (left, right) = (_curvatures[place.Left], _curvatures[place.Right]);
        for (var knot = 0; knot < knots.Length; knot++)
        {
            weights[knot] = (place.LeftBend * left[knot]) + (place.RightBend * right[knot]);
        }

        weights[place.Left] += 1 - place.Share;
        weights[place.Right] += place.Share;
    }

    /// <summary>
    /// The spline through <paramref name="values"/>, at rising points that are all multiplied by <paramref name="scale"/>.
    /// </summary>
    public void Evaluate(double[] values, ReadOnlySpan<double> points, double scale, Span<double> results)
    {
        var bends = Array.ConvertAll(_curvatures, row => System.Numerics.Tensors.TensorPrimitives.Dot<double>(row, values));
        Place place = default;
        for (var index = 0; index < points.Length; index++)
        {
            place = Locate(points[index] * scale, place.Left);
            results[index] = double.Lerp(values[place.Left], values[place.Right], place.Share)
                + (place.LeftBend * bends[place.Left]) + (place.RightBend * bends[place.Right]);
        }
    }

    private static double[][] CurvaturesOf(double[] knots)
    {
        if (knots.Length < 3)
        {
            return [.. knots.Select(_ => new double[knots.Length])];
        }

        var splines = Array.ConvertAll(knots, one =>
            CubicSpline.InterpolateNaturalSorted(knots, [.. knots.Select(at => at == one ? 1.0 : 0)]));
        return [.. knots.Select(at => Array.ConvertAll(splines, spline => spline.Differentiate2(at)))];
    }

    private Place Locate(double at, int left)
    {
        while (left < knots.Length - 2 && knots[left + 1] < at)
        {
            left++;
        }

        if (knots.Length == 1)
        {
            return default;
        }

        var gap = knots[left + 1] - knots[left];
        var share = Math.Clamp((at - knots[left]) / gap, 0, 1);
        var rest = 1 - share;
        var bend = gap * gap * (1.0 / 6);
        return new Place(left, left + 1, share, bend * rest * ((rest * rest) - 1), bend * share * ((share * share) - 1));
    }

    private readonly record struct Place(int Left, int Right, double Share, double LeftBend, double RightBend);
}
