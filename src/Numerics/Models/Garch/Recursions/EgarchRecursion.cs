using System.Runtime.CompilerServices;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.Garch.Recursions;

/// <summary>ln h' = omega + beta ln h + alpha (|z| - E|z|) + gamma z, with z = e / sqrt(h) (eq. 14).</summary>
internal sealed class EgarchRecursion(double omega, double alpha, double beta, double gamma, double absoluteMean) : VarianceRecursion
{
    public override Conversion StateOf(double variance) => new(Math.Log(variance), 1 / variance);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Conversion VarianceOf(double state)
    {
        var variance = Math.Exp(state);
        return new Conversion(variance, variance);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override RecursionStep Step(double state, double variance, double shock)
    {
        var scale = 1 / Math.Sqrt(variance);
        var z = shock * scale;
        var response = (alpha * Math.CopySign(1, z)) + gamma;
        return new RecursionStep(
            omega + (beta * state) + (response * z) - (alpha * absoluteMean),
            beta - (0.5 * response * z),
            response * scale,
            Math.Abs(z) - absoluteMean,
            z,
            ByAbsoluteMean: -alpha);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Advance<TLanes>(Span<TLanes> states, Span<TLanes> variances, ReadOnlySpan<TLanes> shocks, double floor, double cap)
    {
        for (var index = 0; index < states.Length; index++)
        {
            var z = shocks[index] / TLanes.Sqrt(variances[index]);
            var news = TLanes.MultiplyAdd(TLanes.Of(alpha), TLanes.Abs(z), TLanes.Of(gamma) * z);
            var next = TLanes.MultiplyAdd(TLanes.Of(beta), states[index], TLanes.Of(omega - (alpha * absoluteMean))) + news;
            states[index] = LaneMath.Clamp(next, floor, cap);
            variances[index] = LaneMath.ExpInRange(states[index]);
        }
    }

    public override double Persistence(ShockLaw shocks) => beta;
}
