using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Statistics;

/// <summary>Tests of density forecasts, by their probability integral transforms or their losses.</summary>
internal static class ForecastTests
{
    // A transform of exactly 0 or 1 has no normal score. This puts it 7.9 deviations out.
    private const double LeastTail = 1e-15;

    /// <summary>Kolmogorov and Smirnov's test that values are uniform on (0, 1), with the asymptotic p-value.</summary>
    public static TestOutcome Uniformity(IReadOnlyList<double> transforms)
    {
        double count = transforms.Count;
        var distance = transforms.Order().Select((value, rank) => Math.Max(value - (rank / count), ((rank + 1) / count) - value)).Max();
        var square = count * distance * distance;
        var tail = 2 * Enumerable.Range(1, 100).Sum(term => (term % 2 == 1 ? 1 : -1) * Math.Exp(-2 * term * term * square));
        return new TestOutcome(distance, square < 0.01 ? 1 : Math.Clamp(tail, 0, 1));
    }

    /// <summary>
    /// Berkowitz's likelihood ratio: the normal scores of the transforms as independent standard normals, against
    /// a stationary AR(1) with any mean and variance.
    /// </summary>
    public static TestOutcome Berkowitz(IReadOnlyList<double> transforms)
    {
        double[] z = [.. transforms.Select(value => Normal.InvCDF(0, 1, Math.Clamp(value, LeastTail, 1 - LeastTail)))];
        double Likelihood(double rho) => ProfiledAutoregression(z, rho);

        // Thirds of the range are cut away, since the peak of a short or degenerate sample may lie at either end.
        var (lower, upper) = (-1.0, 1.0);
        while (upper - lower > 1e-8)
        {
            var (left, right) = (double.Lerp(lower, upper, 1.0 / 3), double.Lerp(lower, upper, 2.0 / 3));
            (lower, upper) = Likelihood(left) < Likelihood(right) ? (left, upper) : (lower, right);
        }

        var statistic = 2 * (Likelihood((lower + upper) / 2) + (0.5 * z.Sum(value => value * value)));
        return double.IsFinite(statistic) ? TestOutcome.OfRatio(statistic, 3) : new TestOutcome(statistic, 0);
    }

    /// <summary>Diebold and Mariano's two-sided test that differences have mean zero, with Newey and West's variance.</summary>
    public static TestOutcome DieboldMariano(IReadOnlyList<double> differences)
    {
        var lags = Math.Min(differences.Count - 1, (int)(4 * Math.Pow(differences.Count / 100.0, 2.0 / 9)));
        var variance = ResidualTests.Autocovariances(differences, lags)
            .Select((covariance, lag) => lag == 0 ? covariance : 2 * (1 - (lag / (lags + 1.0))) * covariance)
            .Sum();
        var mean = differences.Average();
        var statistic = mean == 0 ? 0 : mean / Math.Sqrt(variance / differences.Count);
        return new TestOutcome(statistic, SpecialFunctions.Erfc(Math.Abs(statistic) / Constants.Sqrt2));
    }

    /// <summary>The exact log-likelihood of an AR(1) at its best mean and variance, without the constant in 2 pi.</summary>
    private static double ProfiledAutoregression(double[] z, double rho)
    {
        var firstWeight = 1 - (rho * rho);
        double[] innovations = [.. z.Skip(1).Zip(z, (value, before) => value - (rho * before))];
        var mean = ((firstWeight * z[0]) + ((1 - rho) * innovations.Sum())) / (firstWeight + (innovations.Length * (1 - rho) * (1 - rho)));
        var squares = (firstWeight * Math.Pow(z[0] - mean, 2)) + innovations.Sum(value => Math.Pow(value - ((1 - rho) * mean), 2));
        return 0.5 * (Math.Log(firstWeight) - (z.Length * (1 + Math.Log(squares / z.Length))));
    }
}
