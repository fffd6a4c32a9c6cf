using System.Runtime.CompilerServices;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.Garch.Recursions;

/// <summary>h'^(p/2) = omega + beta h^(p/2) + alpha (|e| - gamma e)^p, the form of Ding, Granger and Engle.</summary>
internal sealed class AparchRecursion(double omega, double alpha, double beta, double gamma, double power) : VarianceRecursion
{
    public override Conversion StateOf(double variance)
    {
        var state = Math.Pow(variance, power / 2);
        return new Conversion(state, power / 2 * state / variance, state * Math.Log(variance) / 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Conversion VarianceOf(double state)
    {
        var logVariance = 2 / power * Math.Log(state);
        var variance = Math.Exp(logVariance);
        return new Conversion(variance, 2 / power * variance / state, -variance * logVariance / power);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override RecursionStep Step(double state, double variance, double shock)
    {
        var size = Math.Abs(shock) - (gamma * shock);
        if (size <= 0)
        {
            return new RecursionStep(omega + (beta * state), beta, 0, 0, 0);
        }

        var logSize = Math.Log(size);
        var news = Math.Exp(power * logSize);
        var bySize = alpha * power * news / size;
        return new RecursionStep(
            omega + (alpha * news) + (beta * state),
            beta,
            bySize * (Math.CopySign(1, shock) - gamma),
            news,
            -bySize * shock,
            alpha * news * logSize);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Advance<TLanes>(Span<TLanes> states, Span<TLanes> variances, ReadOnlySpan<TLanes> shocks, double floor, double cap)
    {
        for (var index = 0; index < states.Length; index++)
        {
            var size = TLanes.Max(TLanes.Abs(shocks[index]) - (TLanes.Of(gamma) * shocks[index]), TLanes.Of(1e-300));
            var news = LaneMath.ExpInRange(LaneMath.Clamp(TLanes.Of(power) * LaneMath.LogOfPositive(size), -700, 700));
            var next = TLanes.MultiplyAdd(TLanes.Of(alpha), news, TLanes.MultiplyAdd(TLanes.Of(beta), states[index], TLanes.Of(omega)));
            states[index] = LaneMath.Clamp(next, floor, cap);
        }

        for (var index = 0; index < states.Length; index++)
        {
            variances[index] = LaneMath.ExpInRange(TLanes.Of(2 / power) * LaneMath.LogOfPositive(states[index]));
        }
    }

    public override double Persistence(ShockLaw shocks)
    {
        var (below, above) = shocks.HalfMoments(power);
        return beta + (alpha * ((below * Math.Pow(1 + gamma, power)) + (above * Math.Pow(1 - gamma, power))));
    }
}
