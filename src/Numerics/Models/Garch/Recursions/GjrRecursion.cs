using System.Runtime.CompilerServices;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.Garch.Recursions;

/// <summary>h' = omega + beta h + (alpha + gamma [e &lt; 0]) e^2 (eq. 15). With gamma = 0 it is GARCH(1,1).</summary>
internal sealed class GjrRecursion(double omega, double alpha, double beta, double gamma) : VarianceRecursion
{
    public override Conversion StateOf(double variance) => new(variance, 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Conversion VarianceOf(double state) => new(state, 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override RecursionStep Step(double state, double variance, double shock)
    {
        // min(e, 0) without a branch, which the processor would mispredict half the time.
        var fall = 0.5 * (shock - Math.Abs(shock));
        var response = (alpha * shock) + (gamma * fall);
        return new RecursionStep(omega + (response * shock) + (beta * state), beta, 2 * response, shock * shock, fall * fall);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Advance<TLanes>(Span<TLanes> states, Span<TLanes> variances, ReadOnlySpan<TLanes> shocks, double floor, double cap)
    {
        for (var index = 0; index < states.Length; index++)
        {
            var shock = shocks[index];
            var response = TLanes.MultiplyAdd(TLanes.Of(gamma), TLanes.Min(shock, TLanes.Of(0)), TLanes.Of(alpha) * shock);
            var next = TLanes.MultiplyAdd(response, shock, TLanes.MultiplyAdd(TLanes.Of(beta), states[index], TLanes.Of(omega)));
            variances[index] = states[index] = LaneMath.Clamp(next, floor, cap);
        }
    }

    public override double Persistence(ShockLaw shocks) => beta + alpha + (gamma == 0 ? 0 : gamma * shocks.HalfMoments(2).Below);
}
