using System.Runtime.CompilerServices;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;
using MathNet.Numerics.Distributions;
using static MathNet.Numerics.SpecialFunctions;

namespace CalGrid.Numerics.Modeling;

/// <summary>e = sqrt(h) z with z Student's t, scaled to unit variance.</summary>
/// <param name="nu">The degrees of freedom, above 2.</param>
internal sealed class StudentShocks(double nu) : ShockLaw
{
    private readonly double _logConstant = GammaLn((nu + 1) / 2) - GammaLn(nu / 2) - (0.5 * Math.Log(Math.PI * (nu - 2)));
    private readonly double _logConstantByNu = 0.5 * (DiGamma((nu + 1) / 2) - DiGamma(nu / 2) - (1 / (nu - 2)));
    private StudentEntropySampler? _entropySampler;

    public StudentEntropySampler EntropySampler => _entropySampler ??= new StudentEntropySampler(nu);

    public override (double Value, double ByFirst, double BySecond) AbsoluteMean
    {
        get
        {
            var value = 2 * Math.Exp(_logConstant) * (nu - 2) / (nu - 1);
            return (value, value * (_logConstantByNu + (1 / (nu - 2)) - (1 / (nu - 1))), 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ShockTerm At(double shock, double variance)
    {
        var ratio = shock * shock / (variance * (nu - 2));
        var logKernel = Math.Log(1 + ratio);
        var weight = (nu + 1) / (1 + ratio);
        return new ShockTerm(
            _logConstant - (0.5 * (Math.Log(variance) + ((nu + 1) * logKernel))),
            -weight * shock / (variance * (nu - 2)),
            0.5 * ((weight * ratio) - 1) / variance,
            _logConstantByNu + (0.5 * ((weight * ratio / (nu - 2)) - logKernel)));
    }

    public override (double Below, double Above) HalfMoments(double power)
    {
        var half = power < nu
            ? Math.Exp((power / 2 * Math.Log(nu - 2)) + GammaLn((power + 1) / 2) + GammaLn((nu - power) / 2) - GammaLn(nu / 2))
                / (2 * Math.Sqrt(Math.PI))
            : double.PositiveInfinity;
        return (half, half);
    }

    public override double Cumulative(double shock, double variance) => StudentT.CDF(0, Math.Sqrt(variance * (nu - 2) / nu), nu, shock);

    public override double Cumulant(double u, double variance) => u == 0 ? 0 : double.PositiveInfinity;

    // Bailey's polar method, with the radius and the angle taken from a pair of normals. This law allows no tilt.
    public override double Draw(PathRandom random, double variance, double tilt)
    {
        var (first, second) = (random.Normal(), random.Normal());
        var squaredRadius = (first * first) + (second * second);
        return first * Math.Sqrt(variance * (nu - 2) * (Math.Exp(squaredRadius / nu) - 1) / squaredRadius);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Draw<TLanes>(
        LaneRandom<TLanes> random, ReadOnlySpan<TLanes> variances, ReadOnlySpan<TLanes> tilts, Span<TLanes> shocks)
    {
        Span<TLanes> seconds = stackalloc TLanes[shocks.Length];
        random.FillNormal(shocks);
        random.FillNormal(seconds);
        for (var index = 0; index < shocks.Length; index++)
        {
            var squaredRadius = (shocks[index] * shocks[index]) + (seconds[index] * seconds[index]);
            var growth = LaneMath.ExpInRange(squaredRadius * TLanes.Of(1 / nu)) - TLanes.Of(1);
            shocks[index] *= TLanes.Sqrt(variances[index] * TLanes.Of(nu - 2) * growth / squaredRadius);
        }
    }
}
