using MathNet.Numerics;

namespace CalGrid.Numerics.Functions;

/// <summary>The modified Bessel function of the first kind, in logarithms. MathNet's underflows at a high order.</summary>
internal static class LogBesselI
{
    // From here on, eight terms of Debye's series are exact to 1e-14.
    private const double LeastAsymptotic = 50;

    private static readonly double[][] Debye = DebyePolynomials(8);

    /// <summary>ln(I(order, x) exp(-x)), for an order over -1 and x over 0.</summary>
    public static double Scaled(double order, double x)
    {
        var radius = double.Hypot(order, x);
        var (sum, term) = (1.0, 1.0);
        if (!(radius < LeastAsymptotic))
        {
            foreach (var polynomial in Debye)
            {
                term /= radius;
                sum += term * Polynomial.Evaluate(order / radius * order / radius, polynomial);
            }

            return (order * order / (radius + x)) - (order * Math.Asinh(order / x)) + Math.Log(sum / Math.Sqrt(Constants.Pi2 * radius));
        }

        for (var count = 1; term > 1e-17 * sum; count++)
        {
            term *= x * x / (4 * count * (count + order));
            sum += term;
        }

        return (order * Math.Log(x / 2)) - SpecialFunctions.GammaLn(order + 1) - x + Math.Log(sum);
    }

    // u(k + 1) = p^2 (1 - p^2) u(k)' / 2 + the integral of (1 - 5 p^2) u(k) / 8. Each is kept as u(k) / p^k, in powers of p^2.
    private static double[][] DebyePolynomials(int count)
    {
        var polynomials = new List<double[]> { new double[] { 1 } };
        for (var order = 0; order < count; order++)
        {
            var next = new double[order + 2];
            foreach (var (index, coefficient) in polynomials[order].Index())
            {
                var power = order + (2.0 * index);
                next[index] += coefficient * ((power / 2) + (1 / (8 * (power + 1))));
                next[index + 1] -= coefficient * ((power / 2) + (5 / (8 * (power + 3))));
            }

            polynomials.Add(next);
        }

        return [.. polynomials.Skip(1)];
    }
}
