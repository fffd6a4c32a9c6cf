using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Models.Garch.Shocks;

/// <summary>e = sqrt(h) z with z standard normal.</summary>
internal sealed class NormalShocks : ShockLaw
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ShockTerm At(double shock, double variance)
    {
        var precision = 1 / variance;
        var square = shock * shock * precision;
        return new ShockTerm((-0.5 * (Math.Log(variance) + square)) - Constants.LogSqrt2Pi, -shock * precision, 0.5 * (square - 1) * precision);
    }

    public override double Cumulative(double shock, double variance) => Normal.CDF(0, Math.Sqrt(variance), shock);
}
