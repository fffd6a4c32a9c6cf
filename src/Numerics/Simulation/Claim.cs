using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simulation.Exotics;
using MathNet.Numerics;

namespace CalGrid.Numerics.Simulation;

/// <summary>
/// An expectation to simulate: that of max(sign * (forward * x - strike * d), 0), where x = exp(log return) has mean 1
/// and d is the path's discount ratio.
/// </summary>
/// <param name="Time">The maturity on the process's own clock.</param>
internal sealed record Claim(PathProcess Process, double Time, double Forward, double Strike, double Sign)
{
    /// <summary>A contract that depends on the path, which then pays in place of the option above.</summary>
    public PathClaim? Path { get; init; }

    /// <summary>Whether the payoff's derivative by the forward is wanted in its place.</summary>
    public bool IsSlope { get; init; }

    /// <summary>Whether this is a price. A target error concerns prices, and only their failure ends the run.</summary>
    public bool IsPrice { get; init; }

    /// <summary>The standard error to reach; null to use the paths given.</summary>
    public double? TargetError { get; init; }
}

/// <summary>A simulated expectation. The numbers are NaN if its process was refused.</summary>
/// <param name="Deviation">The implied volatility at the forward, times the root of the claim's maturity.</param>
internal sealed record ClaimValue(double Mean, double StandardError, double Deviation, int Paths, string? Refusal);

/// <summary>Sums over paths of a payoff p and the control c = x - 1, and of |c|, which a straddle pays. Sums of blocks add.</summary>
internal readonly record struct ClaimSums(double P, double PP, double PC, double C, double CC, double AbsC)
{
    public static ClaimSums operator +(ClaimSums left, ClaimSums right) => new(
        left.P + right.P,
        left.PP + right.PP,
        left.PC + right.PC,
        left.C + right.C,
        left.CC + right.CC,
        left.AbsC + right.AbsC);

    /// <summary>The mean payoff, less its regression on the control, whose true mean is 0. Put-call parity then holds exactly.</summary>
    public ClaimValue Estimate(int paths, string? refusal)
    {
        var controlSquares = CC - (C * C / paths);
        var products = PC - (P * C / paths);
        var slope = controlSquares > 1e-12 * CC ? products / controlSquares : 0;
        var residualSquares = Math.Max(0, PP - (P * P / paths) - (slope * products));
        return new ClaimValue(
            (P - (slope * C)) / paths,
            Math.Sqrt(residualSquares / (paths - 2) / paths),
            2 * Math.Sqrt(2) * SpecialFunctions.ErfInv(AbsC / (2.0 * paths)),
            paths,
            refusal);
    }
}
