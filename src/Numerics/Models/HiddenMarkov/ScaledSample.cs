using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>
/// Training returns as (return - centre) / scale. EM sees only these, so its floors and starting points have no unit,
/// and fractions and percentages give the same dynamics.
/// </summary>
/// <param name="Deviation">The standard deviation of <paramref name="Values"/>.</param>
internal sealed record ScaledSample(double[] Values, double Centre, double Scale, double Deviation)
{
    // The median absolute deviation of a normal variable, in standard deviations.
    private const double NormalMedianDeviation = 0.6744897501960817;

    /// <summary>
    /// Scales by medians, leaving out exact repeats of the centre, so neither an outlier nor stale prices distort the scale.
    /// </summary>
    public static ScaledSample Of(double[] returns)
    {
        var centre = returns.Median();
        var scale = returns.Select(value => Math.Abs(value - centre)).Where(distance => distance > 0).Median() / NormalMedianDeviation;
        double[] values = [.. returns.Select(value => (value - centre) / scale)];
        return new ScaledSample(values, centre, scale, values.PopulationStandardDeviation());
    }

    /// <summary>Converts a log-likelihood of the scaled values to the units of the data.</summary>
    public double Unscale(double logLikelihood, ExpertLayout layout) => logLikelihood - ((Values.Length - layout.Lags) * Math.Log(Scale));
}
