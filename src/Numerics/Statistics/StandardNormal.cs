using MathNet.Numerics;

namespace CalGrid.Numerics.Statistics;

/// <summary>The normal law of mean 0 and variance 1, without the checks of arguments that MathNet's makes at each call.</summary>
internal static class StandardNormal
{
    /// <summary>95% of the mass lies within this distance of 0.</summary>
    public const double Critical95 = 1.959963984540054;

    public static double Cumulative(double value) => 0.5 * SpecialFunctions.Erfc(-value * Constants.Sqrt1Over2);

    public static double Density(double value) => Constants.InvSqrt2Pi * Math.Exp(-0.5 * value * value);

    /// <summary>For a huge exponential that meets a cumulative which has underflowed. Far out it is the log of Mills' series.</summary>
    public static double LogCumulative(double value)
    {
        var inverse = 1 / (value * value);
        return value > -35
            ? Math.Log(Cumulative(value))
            : (-value * value / 2) - Constants.LogSqrt2Pi + Math.Log((1 - (inverse * (1 - (3 * inverse * (1 - (5 * inverse)))))) / -value);
    }
}
