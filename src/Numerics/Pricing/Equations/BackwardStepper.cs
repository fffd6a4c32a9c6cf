using CalGrid.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Pricing.Equations;

/// <summary>
/// Steps V_u = noise(x)^2 / 2 V_xx + growth x V_x in the time left, u. The end nodes keep their values. The scheme is the two-stage
/// diagonally implicit Runge-Kutta method: of second order, and unlike Crank-Nicolson it damps the jump that each barrier date makes.
/// </summary>
internal sealed class BackwardStepper(SpaceGrid grid)
{
    private static readonly double Implicitness = 1 - Math.Sqrt(0.5);

    private readonly Tridiagonal _system = new(grid.Nodes.Length);
    private readonly double[] _stage = new double[grid.Nodes.Length];

    /// <summary>Cuts a span of time left into steps that grow as the square, since values are sharpest at its start.</summary>
    public static IEnumerable<(double Middle, double Length)> Steps(double from, double to, int count) =>
        from step in Enumerable.Range(0, count)
        let start = double.Lerp(@from, to, Math.Pow((double)step / count, 2))
        let end = double.Lerp(@from, to, Math.Pow((step + 1.0) / count, 2))
        select ((start + end) / 2, end - start);

    /// <summary>Sets the coefficients of the next step.</summary>
    public void Prepare(ReadOnlySpan<double> noises, double growth, double length)
    {
        var nodes = grid.Nodes;
        _system.SetRow(0, 0, 1, 0);
        for (var node = 1; node < nodes.Length - 1; node++)
        {
            var (down, up) = (nodes[node] - nodes[node - 1], nodes[node + 1] - nodes[node]);
            var drift = growth * nodes[node];

            // Where the drift swamps the noise, just enough variance is added to keep both neighbours' weights positive.
            var variance = Math.Max(noises[node] * noises[node], Math.Max(drift * up, -drift * down));
            var scale = Implicitness * length / ((down + up) * down * up);
            var (below, above) = (scale * up * (variance - (drift * up)), scale * down * (variance + (drift * down)));
            _system.SetRow(node, -below, 1 + below + above, -above);
        }

        _system.SetRow(nodes.Length - 1, 0, 1, 0);
    }

    public void Step(double[] values)
    {
        values.CopyTo(_stage, 0);
        _system.Solve(_stage);
        var weight = (1 - Implicitness) / Implicitness;
        for (var node = 0; node < values.Length; node++)
        {
            values[node] += weight * (_stage[node] - values[node]);
        }

        _system.Solve(values);
    }
}
