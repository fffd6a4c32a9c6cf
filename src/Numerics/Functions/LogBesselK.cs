namespace CalGrid.Numerics.Functions;

/// <summary>ln K(order, x), the modified Bessel function, with its derivatives. It stays finite for any order and any x &gt; 0.</summary>
internal readonly record struct LogBesselK(double Value, double ByOrder, double ByArgument)
{
    private const double NegligibleShare = 1e-17;

    /// <summary>
    /// K is half the integral of exp(order t - x cosh t) over all t. The trapezoid rule converges geometrically on it,
    /// with steps from the peak of about half the peak's width.
    /// </summary>
    public static LogBesselK At(double order, double x)
    {
        var peak = Math.Asinh(order / x);
        var curvature = double.Hypot(order, x);
        var step = Math.Min(0.25, 0.5 / Math.Sqrt(curvature));
        var (sum, byOrder, byArgument) = (1.0, 0.0, curvature);
        foreach (var stride in (ReadOnlySpan<double>)[step, -step])
        {
            var (growth, factor, term) = (Math.Exp(peak), Math.Exp(stride), 1.0);
            for (var offset = stride; term > NegligibleShare; offset += stride)
            {
                growth *= factor;
                var height = x * (growth + (1 / growth)) / 2;
                term = Math.Exp((order * offset) + curvature - height);
                sum += term;
                byOrder += term * offset;
                byArgument += term * height;
            }
        }

        return new LogBesselK((order * peak) - curvature + Math.Log(sum * step / 2), peak + (byOrder / sum), -byArgument / (sum * x));
    }
}
