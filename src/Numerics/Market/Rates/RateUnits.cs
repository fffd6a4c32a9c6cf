namespace CalGrid.Numerics.Market;

/// <summary>Tells rates in percent from rates as decimals.</summary>
internal static class RateUnits
{
    // Few currencies have paid more than 50%, and few files in percent stay under 0.5.
    private const double LargestDecimal = 0.5;

    // No quoted rate has been under -3%, though a simulated one may be.
    private const double LeastDecimal = -0.03;
    private const double LargestUsualDecimal = 0.08;

    // So many decimals are never all whole percentages, while percentages are usually quoted to two places.
    private const int FewestRounded = 30;

    /// <summary>Missing values are passed over.</summary>
    /// <param name="mayBeRounded">Whether the rates may have been made up, as whole percentages, and not observed.</param>
    public static bool ArePercent(IEnumerable<double> rates, bool mayBeRounded = false)
    {
        var known = rates.Where(double.IsFinite).ToList();
        return known.Exists(rate => Math.Abs(rate) > LargestDecimal)
            || (known.Exists(rate => rate < LeastDecimal) && known.TrueForAll(rate => HasPlaces(rate, 3)))
            || (!mayBeRounded && known.Count >= FewestRounded
                && known.Distinct().Count() > 2
                && known.TrueForAll(rate => HasPlaces(rate, 2)));
    }

    /// <summary>
    /// For rates that are read as decimals: a doubt if they are high and short of digits, as low percentages are; else null.
    /// </summary>
    public static string? Doubt(IEnumerable<double> rates)
    {
        var known = rates.Where(double.IsFinite).DefaultIfEmpty().ToList();
        return known.Max() > LargestUsualDecimal && known.TrueForAll(rate => HasPlaces(rate, 3))
            ? $"are read as decimals, so they reach {100 * known.Max():G6}%"
            : null;
    }

    private static bool HasPlaces(double rate, int places) => Math.Abs(rate - Math.Round(rate, places)) < 1e-12;
}
