using MathNet.Numerics;

namespace CalGrid.Numerics.Statistics;

/// <summary>A statistic that is chi-squared if the model is right. A small p-value rejects the model.</summary>
internal sealed record ChiSquaredTest(string Name, double Statistic, int DegreesOfFreedom)
{
    public double PValue => Statistic >= 0 ? SpecialFunctions.GammaUpperRegularized(DegreesOfFreedom / 2.0, Statistic / 2) : double.NaN;
}

/// <summary>Tests of what a fitted model leaves unexplained.</summary>
internal static class ResidualTests
{
    /// <summary>The autocorrelations at lags 1 to <paramref name="lags"/>.</summary>
    public static double[] Autocorrelations(IReadOnlyList<double> values, int lags)
    {
        var covariances = Autocovariances(values, lags);
        return [.. covariances.Skip(1).Select(covariance => covariance / covariances[0])];
    }

    /// <summary>The autocovariances at lags 0 to <paramref name="lags"/>, each over the whole count.</summary>
    public static double[] Autocovariances(IReadOnlyList<double> values, int lags)
    {
        var mean = values.Average();
        double[] centred = [.. values.Select(value => value - mean)];
        var covariances = new double[lags + 1];
        for (var lag = 0; lag <= lags; lag++)
        {
            for (var index = lag; index < centred.Length; index++)
            {
                covariances[lag] += centred[index] * centred[index - lag];
            }

            covariances[lag] /= centred.Length;
        }

        return covariances;
    }

    /// <summary>Ljung and Box's test that the first autocorrelations are zero.</summary>
    public static ChiSquaredTest LjungBox(string name, IReadOnlyList<double> residuals, int lags)
    {
        var count = residuals.Count;
        var sum = Autocorrelations(residuals, lags).Select((correlation, index) => correlation * correlation / (count - index - 1)).Sum();
        return new ChiSquaredTest(name, count * (count + 2.0) * sum, lags);
    }

    /// <summary>
    /// The Bartlett identities test that values are exponential. Order 1 sets the deviation against the mean, and order 2 adds the
    /// third moment. Once the mean is estimated, the identities are the second and third Laguerre polynomials, which are orthonormal.
    /// </summary>
    public static ChiSquaredTest BartlettExponential(string name, IReadOnlyList<double> values, int order)
    {
        var mean = values.Average();
        double Laguerre(double u) => order == 1 ? 1 - (2 * u) + (u * u / 2) : 1 - (3 * u) + (1.5 * u * u) - (u * u * u / 6);
        return new ChiSquaredTest(name, values.Count * Math.Pow(values.Average(value => Laguerre(value / mean)), 2), 1);
    }
}
