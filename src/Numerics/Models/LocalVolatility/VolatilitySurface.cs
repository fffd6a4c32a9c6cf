namespace CalGrid.Numerics.Models.LocalVolatility;

/// <summary>
/// sigma(s, t) = sum of A_i(s) B_j(t) v_ji: a bicubic spline through volatilities at the knots of a mesh.
/// Outside the mesh it keeps the value at the nearest edge.
/// </summary>
/// <param name="Values">A row of levels for each time, end to end.</param>
internal sealed record VolatilitySurface(CardinalSplines Levels, CardinalSplines Times, double[] Values)
{
    /// <summary>Bounds hold at the knots only, and a spline can dip between them; it is never let under this.</summary>
    public const double Floor = 0.001;

    public double At(double level, double time)
    {
        Span<double> result = [0];
        Along(time, [level], 1, result);
        return result[0];
    }

    /// <summary>The volatilities at one time, at the rising levels <paramref name="shares"/> * <paramref name="forward"/>.</summary>
    public void Along(double time, ReadOnlySpan<double> shares, double forward, Span<double> volatilities)
    {
        Span<double> weights = stackalloc double[Times.Knots.Length];
        Times.Weights(time, weights);
        var row = new double[Levels.Knots.Length];
        for (var knot = 0; knot < Values.Length; knot++)
        {
            row[knot % row.Length] += weights[knot / row.Length] * Values[knot];
        }

        Levels.Evaluate(row, shares, forward, volatilities);
        foreach (ref var volatility in volatilities)
        {
            volatility = volatility < Floor ? Floor : volatility;
        }
    }

    public VolatilitySurface Shifted(double change) => this with { Values = Array.ConvertAll(Values, value => value + change) };
}
