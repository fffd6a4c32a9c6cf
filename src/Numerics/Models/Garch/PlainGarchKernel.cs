using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>
/// The likelihood of GARCH(1,1) with a constant mean and normal shocks, which is fitted far more often than any other member.
/// Its four derivatives fill one vector and its loop makes no call, so it is several times faster than the general filter.
/// </summary>
internal static class PlainGarchKernel
{
    // Variances are multiplied together, and one logarithm serves this many. Within their range the product cannot overflow.
    private const int TermsPerLogarithm = 32;

    /// <summary>
    /// The log-likelihood, with its gradient by (mu, omega, alpha, beta); null if h leaves the range and must be clamped.
    /// </summary>
    /// <param name="outerProducts">Receives the rows of the outer product of the scores, unless it is empty.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Value, Vector256<double> Gradient)? Evaluate(
        GarchSample sample,
        GarchValues values,
        (double Value, Vector256<double> Slopes) firstVariance,
        Span<Vector256<double>> outerProducts)
    {
        var (mu, omega, alpha, beta) = (values.Mean, values.Omega, values.Alpha, values.Beta);
        var (floor, cap) = VarianceRange.Around(sample.Variance);
        var (variance, slopes) = firstVariance;
        var unit = 1 / sample.Variance;
        var sum = sample.Returns.Length * Math.Log(sample.Variance);
        var gradient = Vector256<double>.Zero;
        for (var first = 0; first < sample.Returns.Length; first += TermsPerLogarithm)
        {
            var (product, squares) = (1.0, 0.0);
            foreach (var value in sample.Returns.AsSpan(first, Math.Min(TermsPerLogarithm, sample.Returns.Length - first)))
            {
                if (!(variance >= floor && variance <= cap))
                {
                    return null;
                }

                var shock = value - mu;
                var precision = 1 / variance;
                var square = shock * shock * precision;
                var score = (0.5 * (square - 1) * precision * slopes) + Vector256.CreateScalar(shock * precision);
                product *= variance * unit;
                squares += square;
                gradient += score;
                if (!outerProducts.IsEmpty)
                {
                    outerProducts[3] += score[3] * score;
                    outerProducts[2] += score[2] * score;
                    outerProducts[1] += score[1] * score;
                    outerProducts[0] += score[0] * score;
                }

                slopes = (beta * slopes) + Vector256.Create(-2 * alpha * shock, 1, shock * shock, variance);
                variance = omega + (alpha * shock * shock) + (beta * variance);
            }

            sum += Math.Log(product) + squares;
        }

        return ((-0.5 * sum) - (sample.Returns.Length * Constants.LogSqrt2Pi), gradient);
    }
}
