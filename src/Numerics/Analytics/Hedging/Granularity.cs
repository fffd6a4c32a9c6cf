using CalGrid.Numerics.Functions;
using MathNet.Numerics.Integration;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>Bertsimas, Kogan and Lo's g: N equally spaced delta hedges leave a root-mean-square error of about g / sqrt(N).</summary>
internal static class Granularity
{
    private const int Nodes = 256;

    /// <summary>Equations 3.2 and 3.5, for any strike, maturity and book.</summary>
    public static double Of(HedgedBook book)
    {
        // The time left is T (1 - cos angle), which takes the singularity at expiry out of the integrand.
        double Integrand(double angle) =>
            book.Maturity * Math.Sin(angle) * SquaredCashGamma(book, 2 * book.Maturity * Math.Pow(Math.Sin(angle / 2), 2));
        var integral = GaussLegendreRule.Integrate(Integrand, 0, Math.PI / 2, Nodes);
        return book.Variance * Math.Sqrt(Math.Max(0, book.Maturity * integral / (4 * Math.PI)));
    }

    /// <summary>The fewest hedges at which g / sqrt(N) is within a target.</summary>
    /// <exception cref="InputException">They are too many to count.</exception>
    public static long HedgesFor(double granularity, double target) =>
        Math.Ceiling(Math.Pow(granularity / target, 2)) is < 1e15 and var count
            ? (long)Math.Max(1, count)
            : throw new InputException($"A target error of {target:G3} is out of reach: one hedge leaves about {granularity:G3}.");

    // 2 pi E[(price^2 gamma)^2]. The double sum carries the netting between strikes.
    private static double SquaredCashGamma(HedgedBook book, double timeLeft)
    {
        var (time, speed) = (book.Maturity - timeLeft, book.Reversion);
        var logMean = Math.Log(book.Price)
            + ((book.ExcessDrift - (book.Variance / 2)) * time)
            - (book.GapToTrend * Elementary.ExpM1(-speed * time));
        var logVariance = book.Variance * Elementary.ExpRel(-2 * speed, time);
        var left = book.Variance * timeLeft;
        var spread = left + (2 * logVariance);
        var sum = 0.0;
        foreach (var first in book.Legs)
        {
            foreach (var second in book.Legs)
            {
                var distance = (2 * logMean) - first.LogStrike - second.LogStrike - left;
                var gap = first.LogStrike - second.LogStrike;
                sum += first.Quantity * second.Quantity * first.Strike * second.Strike
                    * Math.Exp((-distance * distance / (4 * spread)) - (gap * gap / (4 * left)));
            }
        }

        return sum / Math.Sqrt(left * spread);
    }
}
