namespace CalGrid.Numerics.Market;

/// <summary>Tells rates in percent from rates as decimals.</summary>
internal static class RateUnits
{
    // Few currencies have paid more than 50%, and few files in percent stay under 0.5.
    private const double LargestDecimal = 0.5;

    // So many decimals are never all whole percentages, while percentages are usually quoted to two places.
    private const int FewestRounded = 30;

    /// <summary>Missing values are passed over.</summary>
    /// <param name="mayBeRounded">Whether the rates may have been made up, as whole percentages, and not observed.</param>
    public static bool ArePercent(IEnumerable<double> rates, bool mayBeRounded = false)
    {
        var known = rates.Where(double.IsFinite).ToList();
        return known.Exists(rate => Math.Abs(rate) > LargestDecimal)
            || (!mayBeRounded && known.Count >= FewestRounded
                && known.Distinct().Count() > 2
                && known.TrueForAll(rate => Math.Abs(rate - Math.Round(rate, 2)) < 1e-12));
    }
}
