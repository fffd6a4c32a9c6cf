namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>The recent values of a recursion, newest first.</summary>
internal static class Lags
{
    /// <summary>A history of one value. It keeps at least the newest, even for a model without lags.</summary>
    public static double[] Filled(int lags, double value) => [.. Enumerable.Repeat(value, Math.Max(1, lags))];

    /// <summary>Puts new entries in front, and drops as many of the oldest.</summary>
    public static void Push(Span<double> history, params ReadOnlySpan<double> newest)
    {
        history[..^newest.Length].CopyTo(history[newest.Length..]);
        newest.CopyTo(history);
    }

    public static double Weigh(ReadOnlySpan<double> weights, ReadOnlySpan<double> history)
    {
        var sum = 0.0;
        for (var lag = 0; lag < weights.Length; lag++)
        {
            sum += weights[lag] * history[lag];
        }

        return sum;
    }

    /// <summary>Adds a multiple of the gradient at one lag, from a history of gradients laid end to end.</summary>
    public static void AddGradient(Span<double> sum, double weight, ReadOnlySpan<double> gradients, int lag)
    {
        for (var index = 0; index < sum.Length; index++)
        {
            sum[index] += weight * gradients[(lag * sum.Length) + index];
        }
    }
}
