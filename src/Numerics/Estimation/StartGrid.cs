using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Estimation;

/// <summary>
/// The starting points of a likelihood. Point 0 is the best guess. The rest are Halton's sequence, shifted by the seed:
/// unlike a rectangular grid, it covers any number of parameters evenly with any number of points.
/// </summary>
internal static class StartGrid
{
    public static double[] Point(Likelihood likelihood, int number, long seed)
    {
        var shifts = new RandomStream(seed, 0);
        var prime = 1;
        return likelihood.Start(() =>
        {
            prime = NextPrime(prime);
            return number == 0 ? 0.5 : (RadicalInverse(number, prime) + shifts.NextDouble()) % 1;
        });
    }

    /// <summary>The value at a position from 0 to 1 of a range that is even in the logarithm.</summary>
    public static double Geometric(double lower, double upper, double position) => lower * Math.Pow(upper / lower, position);

    private static double RadicalInverse(int number, int radix) =>
        number == 0 ? 0 : ((number % radix) + RadicalInverse(number / radix, radix)) / radix;

    private static int NextPrime(int after) =>
        Enumerable.Range(after + 1, after + 1).First(
            candidate => Enumerable.Range(2, candidate - 2).All(factor => candidate % factor != 0));
}
