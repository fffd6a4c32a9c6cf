using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>
/// Sircar's margin against a volatility that is random and reverts fast, for a safety multiple of 1; it is linear in the multiple.
/// This solves his equations 17 and 18. The printed equation 20 is twice as large, so the paper's multiple of 1 is 2 here.
/// </summary>
/// <param name="noise">His epsilon gamma^2: over the maturity, the variance of the average variance.</param>
internal sealed class SafetyMargin(HedgedBook book, double noise)
{
    // A book that gains from variance is exposed to a fall in it, so the margin takes the side of today's vega.
    private readonly double _varianceShift = Math.Sqrt(noise / book.Maturity)
        * (VarianceVega(book, Math.Log(book.Price), book.Maturity).Value < 0 ? -1 : 1);

    public double Margin => At(Math.Log(book.Price), book.Maturity).Value;

    /// <summary>What the margin adds to the delta, in shares.</summary>
    public double Delta => book.SharesPerUnit * At(Math.Log(book.Price), book.Maturity).LogSlope / book.Price;

    /// <summary>The variance that a multiple of 1 guards against, over the mean variance. The expansion needs it small.</summary>
    public double RelativeShift => Math.Abs(_varianceShift) / book.Variance;

    /// <summary>The margin before expiry, and its derivative by the log price.</summary>
    public (double Value, double LogSlope) At(double logPrice, double timeLeft)
    {
        var (value, slope) = VarianceVega(book, logPrice, timeLeft);
        return (_varianceShift * value, _varianceShift * slope);
    }

    // Half the time left times price^2 gamma.
    private static (double Value, double LogSlope) VarianceVega(HedgedBook book, double logPrice, double timeLeft)
    {
        var deviation = book.Volatility * Math.Sqrt(timeLeft);
        var (value, slope) = (0.0, 0.0);
        for (var index = 0; index < book.Legs.Count; index++)
        {
            var leg = book.Legs[index];
            var d2 = ((logPrice - leg.LogStrike) / deviation) - (deviation / 2);
            var vega = leg.Quantity * leg.Strike * StandardNormal.Density(d2) * timeLeft / (2 * deviation);
            (value, slope) = (value + vega, slope - (vega * d2 / deviation));
        }

        return (value, slope);
    }
}
