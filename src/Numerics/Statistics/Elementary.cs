namespace CalGrid.Numerics.Statistics;

/// <summary>Elementary functions whose library versions lose digits.</summary>
internal static class Elementary
{
    /// <summary>
    /// exp(x) - 1 to full precision. Near 0 the framework's version cancels, and MathNet's cuts its series at about 1e-8.
    /// </summary>
    public static double ExpM1(double x) => Math.Abs(x) < 1 ? 2 * Math.Sinh(x / 2) * Math.Exp(x / 2) : Math.Exp(x) - 1;
}
