using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Statistics;

/// <summary>A median that is one of the values, where MathNet's is the mean of the middle two.</summary>
internal static class Medians
{
    /// <summary>The middle value, or the larger of the middle two; null if there are none.</summary>
    public static double? UpperMedian(this IEnumerable<double> values) =>
        values.ToArray() is { Length: > 0 } copy ? ArrayStatistics.OrderStatisticInplace(copy, (copy.Length / 2) + 1) : null;
}
