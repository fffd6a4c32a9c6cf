namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>
/// The minimal martingale measure for jumps of the log price by plus or minus a, with interest A accrued since the last one.
/// </summary>
internal static class MinimalMeasure
{
    /// <summary>I = 1 - m1^2 / m2, the factor on the hazard, where m1 and m2 are the moments of the discounted return.</summary>
    public static double HazardFactor(double jump, double upProbability, double accrual)
    {
        var (rise, fall) = (Math.Exp(jump - accrual) - 1, Math.Exp(-jump - accrual) - 1);
        var second = (upProbability * rise * rise) + ((1 - upProbability) * fall * fall);

        // m2 - m1^2 is the variance, which has a form that does not cancel.
        return upProbability * (1 - upProbability) * (rise - fall) * (rise - fall) / second;
    }

    /// <summary>
    /// q, which makes the discounted return zero on average. It leaves [0, 1] once |A| exceeds a, and then acts as if clipped.
    /// </summary>
    public static double UpProbability(double jump, double accrual) =>
        (Math.Exp(accrual) - Math.Exp(-jump)) / (Math.Exp(jump) - Math.Exp(-jump));
}
