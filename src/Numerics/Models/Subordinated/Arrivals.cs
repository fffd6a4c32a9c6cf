namespace CalGrid.Numerics.Models.Subordinated;

/// <summary>The probability of a number of trades before maturity.</summary>
/// <param name="Term">Numbers the terms of a sum, whatever its range.</param>
/// <param name="Slope">The change in <paramref name="Weight"/> for one more expected trade.</param>
internal readonly record struct TradeCount(int Trades, int Term, double Weight, double Slope);

/// <summary>The laws of the number of trades, cut to the counts that carry weight.</summary>
internal static class Arrivals
{
    private const double NegligibleWeight = 1e-18;

    /// <summary>Why a tree cannot hold the trades expected, or null.</summary>
    public static string? CheckSteps(double intensity, double maturity, int steps) => intensity * maturity <= steps * (1 + 1e-12)
        ? null
        : $"At most one trade arrives in a step, but intensity * dt is {intensity * maturity / steps:G4}. "
            + $"Raise the steps with --set steps={Math.Ceiling(intensity * maturity):F0} or more, or lower the intensity.";

    /// <param name="growth">The most by which a value's logarithm grows with each trade, as it does under a negative rate.</param>
    public static List<TradeCount> Binomial(int steps, double expected, double growth)
    {
        var arrival = Math.Min(expected / steps, 1);
        var mode = Math.Min((int)expected, steps - 1);
        var (first, earlier) = Around(mode, steps - 1, growth, count => (steps - 1.0 - count) / (count + 1) * arrival / (1 - arrival));
        return Combine(first, earlier, arrival, stride: 1);
    }

    /// <summary>Under a wide law only every few counts are kept: the trapezoid rule is exact to rounding on a smooth bell.</summary>
    public static List<TradeCount> Poisson(double expected, double growth)
    {
        var (first, weights) = Around((int)expected, int.MaxValue, growth, count => expected / (count + 1));
        return Combine(first, weights, 0, stride: expected < 64 ? 1 : (int)(Math.Sqrt(expected) / 2));
    }

    // Working outwards from the mode by the ratio of neighbours needs no factorials, and cannot overflow.
    private static (int First, List<double> Weights) Around(int mode, int most, double growth, Func<int, double> ratioToNext)
    {
        List<double> weights = [1];
        var first = mode;
        while (first > 0 && weights[^1] > NegligibleWeight)
        {
            weights.Add(weights[^1] / ratioToNext(--first));
        }

        weights.Reverse();
        for (var count = mode; count < most && weights[^1] * Math.Exp(growth * (count - mode)) > NegligibleWeight; count++)
        {
            weights.Add(weights[^1] * ratioToNext(count));
        }

        var total = weights.Sum();
        return (first, weights.ConvertAll(weight => weight / total));
    }

    // Given the law before a last step in which a trade arrives with some probability, that of the whole and its slope follow.
    private static List<TradeCount> Combine(int first, List<double> earlier, double arrival, int stride)
    {
        double Before(int count) => count >= first && count - first < earlier.Count ? earlier[count - first] : 0;
        return
        [
            .. from count in Enumerable.Range(first, earlier.Count + 1)
               where count % stride == 0
               let weight = double.Lerp(Before(count), Before(count - 1), arrival)
               select new TradeCount(count, count / stride, stride * weight, stride * (Before(count - 1) - Before(count))),
        ];
    }
}
