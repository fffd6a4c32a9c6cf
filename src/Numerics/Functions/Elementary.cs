using System.Numerics;
using System.Numerics.Tensors;

namespace CalGrid.Numerics.Functions;

/// <summary>Elementary functions whose library versions lose digits.</summary>
internal static class Elementary
{
    /// <summary>
    /// exp(x) - 1 to full precision. Near 0 the framework's version cancels, and MathNet's cuts its series at about 1e-8.
    /// </summary>
    public static double ExpM1(double x) => Math.Abs(x) < 1 ? 2 * Math.Sinh(x / 2) * Math.Exp(x / 2) : Math.Exp(x) - 1;

    /// <summary>(exp(rate * span) - 1) / rate, which is continuous through a rate of 0. Over a span of 1 it is (e^x - 1) / x.</summary>
    public static double ExpRel(double rate, double span = 1) => rate == 0 ? span : ExpM1(rate * span) / rate;

    /// <summary>ln(1 + z) to full precision, with its cut where 1 + z is negative.</summary>
    public static Complex Log1P(Complex z) =>
        z.Magnitude < 0.5
            ? new(
                Math.Atanh(((2 * z.Real) + (z.Magnitude * z.Magnitude)) / (2 + (2 * z.Real) + (z.Magnitude * z.Magnitude))),
                Math.Atan2(z.Imaginary, 1 + z.Real))
            : Complex.Log(1 + z);

    /// <summary>ln(1 + x) to full precision, by Kahan's device of dividing out the rounding of the sum.</summary>
    public static double Log1P(double x) => 1 + x is var sum && sum == 1 ? x : Math.Log(sum) * (x / (sum - 1));

    /// <summary>
    /// exp of each value, with the exponent held within 700 either way. Beyond that the framework computes a whole vector another way,
    /// and which values share a vector depends on their address, so results would differ from run to run in their last bit.
    /// </summary>
    public static void Exp(ReadOnlySpan<double> values, Span<double> destination)
    {
        TensorPrimitives.Clamp(values, -700, 700, destination);
        TensorPrimitives.Exp(destination, destination);
    }
}
