using System.Runtime.CompilerServices;
using CalGrid.Numerics.Sampling;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Modeling;

/// <summary>e = sqrt(h) z with z standard normal.</summary>
internal sealed class NormalShocks : ShockLaw
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ShockTerm At(double shock, double variance)
    {
        var precision = 1 / variance;
        var square = shock * shock * precision;
        return new ShockTerm(
            (-0.5 * (Math.Log(variance) + square)) - Constants.LogSqrt2Pi, -shock * precision, 0.5 * (square - 1) * precision);
    }

    public override double Cumulative(double shock, double variance) => Normal.CDF(0, Math.Sqrt(variance), shock);

    public override double Cumulant(double u, double variance) => variance * u * u / 2;

    public override double EsscherTilt(double mean, double variance) => -0.5 - (mean / variance);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool TryEsscherTilts<TLanes>(ReadOnlySpan<TLanes> means, ReadOnlySpan<TLanes> variances, Span<TLanes> tilts)
    {
        for (var index = 0; index < tilts.Length; index++)
        {
            tilts[index] = TLanes.Of(-0.5) - (means[index] / variances[index]);
        }

        return true;
    }

    public override double Draw(PathRandom random, double variance, double tilt) =>
        (tilt * variance) + (Math.Sqrt(variance) * random.Normal());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Draw<TLanes>(
        LaneRandom<TLanes> random, ReadOnlySpan<TLanes> variances, ReadOnlySpan<TLanes> tilts, Span<TLanes> shocks)
    {
        random.FillNormal(shocks);
        for (var index = 0; index < shocks.Length; index++)
        {
            shocks[index] = TLanes.MultiplyAdd(TLanes.Sqrt(variances[index]), shocks[index], tilts[index] * variances[index]);
        }
    }
}
