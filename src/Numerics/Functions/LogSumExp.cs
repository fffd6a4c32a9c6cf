using System.Numerics.Tensors;

namespace CalGrid.Numerics.Functions;

/// <summary>Sums of exponentials with the largest exponent taken out, so that they neither overflow nor vanish.</summary>
internal static class LogSumExp
{
    // Smaller shares are raised to this, which keeps their products from the slow arithmetic of subnormal numbers.
    private const double LeastLog = -200;

    /// <summary>ln of the sum of weight * exp(log), without underflow.</summary>
    public static double Weighted(ReadOnlySpan<double> weights, ReadOnlySpan<double> logs)
    {
        var largest = double.NegativeInfinity;
        for (var index = 0; index < logs.Length; index++)
        {
            largest = weights[index] > 0 ? Math.Max(largest, logs[index]) : largest;
        }

        var sum = 0.0;
        for (var index = 0; index < logs.Length; index++)
        {
            sum += weights[index] * Math.Exp(Math.Min(0, logs[index] - largest));
        }

        return double.IsNegativeInfinity(largest) ? largest : largest + Math.Log(sum);
    }

    /// <summary>Writes exp(logs) over its sum, and gives the logarithm of that sum. In vectors, for long rows.</summary>
    public static double Shares(ReadOnlySpan<double> logs, Span<double> shares)
    {
        var largest = TensorPrimitives.Max(logs);
        TensorPrimitives.Subtract(logs, largest, shares);
        TensorPrimitives.Max(shares, LeastLog, shares);
        TensorPrimitives.Exp(shares, shares);
        var sum = TensorPrimitives.Sum<double>(shares);
        TensorPrimitives.Multiply(shares, 1 / sum, shares);
        return largest + Math.Log(sum);
    }

    /// <summary>Turns a few logits into probabilities in place, adding a floor to each exponential so that none is 0.</summary>
    public static void Softmax(Span<double> values, double floor)
    {
        var largest = TensorPrimitives.Max<double>(values);
        var total = 0.0;
        foreach (ref var value in values)
        {
            total += value = Math.Exp(value - largest) + floor;
        }

        TensorPrimitives.Divide(values, total, values);
    }
}
