using CalGrid.Numerics.LinearAlgebra;
using CalGrid.Numerics.Pricing.Equations;

namespace CalGrid.Numerics.Models.LocalVolatility;

/// <summary>One step in time, over which the volatility is taken at the middle.</summary>
/// <param name="Implicitness">1 for a fully implicit step, and 1/2 for Crank-Nicolson.</param>
internal readonly record struct TimeStep(double From, double To, double Implicitness)
{
    public double Middle => (From + To) / 2;

    public double Length => Math.Abs(To - From);
}

/// <summary>
/// Nodes k, in shares of the forward, for the operator L = sigma^2 k^2 / 2 d^2/dk^2. Both the forward equation of call prices and
/// the backward equation of one option have it, with no drift and no discounting.
/// </summary>
/// <remarks>
/// A step solves (I - implicitness * length * L) m = c, and then c' = c + (m - c) / implicitness. The end nodes keep their values.
/// <see cref="BackwardStepper"/> solves twice a step, to damp the jump at every barrier date. Here the one kink is at the start, so
/// Crank-Nicolson reaches the same order with one solve, and a fit repeats that solve for each column of its Jacobian.
/// </remarks>
internal sealed class DiffusionGrid : SpaceGrid
{
    // Fully implicit steps damp the kink of a payoff, which Crank-Nicolson would leave ringing (Rannacher).
    private const int ImplicitSteps = 4;

    private readonly double[] _below;
    private readonly double[] _above;

    /// <summary>Nodes uniform in asinh(ln k / core), with k = 1 in the middle.</summary>
    /// <param name="core">The distance in ln k over which the nodes are densest.</param>
    /// <param name="reach">The greatest |ln k|.</param>
    public DiffusionGrid(int nodesASide, double core, double reach)
        : base(Array.ConvertAll(AroundZero(nodesASide, nodesASide, core, Math.Asinh(reach / core) / nodesASide), Math.Exp))
    {
        _below = new double[Nodes.Length];
        _above = new double[Nodes.Length];
        for (var node = 1; node < Nodes.Length - 1; node++)
        {
            var weight = Nodes[node] * Nodes[node] / (Nodes[node + 1] - Nodes[node - 1]);
            _below[node] = weight / (Nodes[node] - Nodes[node - 1]);
            _above[node] = weight / (Nodes[node + 1] - Nodes[node]);
        }
    }

    /// <summary>Six deviations at the wings' volatility, but no further than is useful at the money's.</summary>
    public static double Reach(double centralDeviation, double wingDeviation) =>
        Math.Min(Math.Min(6 * Math.Max(wingDeviation, centralDeviation), Math.Max(4, 8 * centralDeviation)), 40);

    /// <summary>About <paramref name="count"/> steps, uniform in the root of time, with each rising stop at the end of one.</summary>
    /// <param name="leastBeforeStop">The fewest steps before the first stop, where the prices are still sharp.</param>
    public static List<TimeStep> Steps(IReadOnlyList<double> stops, int count, int leastBeforeStop = 1)
    {
        List<TimeStep> steps = [];
        foreach (var (start, stop) in stops.Prepend(0).Zip(stops))
        {
            var share = (Math.Sqrt(stop) - Math.Sqrt(start)) / Math.Sqrt(stops[^1]);
            var parts = Math.Max((int)Math.Ceiling((count * share) - 1e-9), start == 0 ? leastBeforeStop : 1);
            double TimeAt(int part) =>
                part == parts ? stop : Math.Pow(double.Lerp(Math.Sqrt(start), Math.Sqrt(stop), (double)part / parts), 2);
            for (var part = 0; part < parts; part++)
            {
                steps.Add(new TimeStep(TimeAt(part), TimeAt(part + 1), steps.Count < ImplicitSteps ? 1 : 0.5));
            }
        }

        return steps;
    }

    public void Factorize(Tridiagonal system, ReadOnlySpan<double> volatilities, TimeStep step)
    {
        for (var node = 0; node < Nodes.Length; node++)
        {
            var variance = step.Implicitness * step.Length * volatilities[node] * volatilities[node];
            system.SetRow(node, -variance * _below[node], 1 + (variance * (_below[node] + _above[node])), -variance * _above[node]);
        }
    }

    /// <summary>k^2 / 2 times the second derivative, at an inner node.</summary>
    public double Convexity(ReadOnlySpan<double> values, int node) =>
        (_below[node] * (values[node - 1] - values[node])) + (_above[node] * (values[node + 1] - values[node]));
}
