using System.Runtime.CompilerServices;
using CalGrid.Numerics.Models.Garch.Shocks;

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

    public override double Persistence(ShockLaw shocks)
    {
        var (below, above) = shocks.HalfMoments(power);
        return beta + (alpha * ((below * Math.Pow(1 + gamma, power)) + (above * Math.Pow(1 - gamma, power))));
    }
}
