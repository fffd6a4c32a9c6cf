using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Modeling;

/// <summary>What the end of a least-squares search means for its fit.</summary>
internal static class ProvisionalFits
{
    /// <summary>The fit, made provisional and given a warning if its search ran out of iterations.</summary>
    public static Fit StoppedBy(this Fit fit, StopReason stop) => stop != StopReason.IterationCap ? fit : fit with
    {
        Provisional = true,
        Warnings = [.. fit.Warnings, "The search reached its iteration cap, so the fit replaces no converged one as current."],
    };
}
