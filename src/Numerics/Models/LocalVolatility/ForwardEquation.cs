using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CalGrid.Numerics.LinearAlgebra;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Models.LocalVolatility;

/// <summary>
/// Dupire's forward equation in forward units, c_T = sigma(k F(T), T)^2 k^2 c_kk / 2 from c = (1 - k)+, which prices every
/// European contract in one pass. The derivative of c in each knot's value obeys the same equation with a source, so the
/// exact Jacobian costs one more right-hand side for each knot. Not thread-safe.
/// </summary>
internal sealed class ForwardEquation(DiffusionGrid grid, List<TimeStep> steps, ForwardCurve curve, IReadOnlyList<Contract> contracts)
{
    private readonly Tridiagonal _system = new(grid.Nodes.Length);
    private readonly double[] _volatilities = new double[grid.Nodes.Length];
    private readonly double[] _middle = new double[grid.Nodes.Length];
    private readonly double[] _forwards = [.. steps.Select(step => curve.Forward(step.Middle))];
    private readonly ILookup<double, int> _expiring = Enumerable.Range(0, contracts.Count).ToLookup(index => contracts[index].Maturity);

    // A_i at each step and node, which does not change as the knots' values do.
    private double[]? _levelWeights;

    public double[] Prices(VolatilitySurface surface)
    {
        var prices = new double[contracts.Count];
        var calls = Payoff();
        Span<double> weights = stackalloc double[4];
        for (var step = 0; step < steps.Count; step++)
        {
            Advance(surface, step, calls);
            foreach (var index in _expiring[steps[step].To])
            {
                var (strike, unit) = InForwardUnits(contracts[index]);
                var intrinsic = Math.Max(1 - strike, 0);
                var call = !IsOnGrid(strike) ? intrinsic : Dot(calls.AsSpan(grid.Interpolate(strike, weights)), weights, stride: 1);
                prices[index] = unit * (call - intrinsic + Math.Max(contracts[index].Sign * (1 - strike), 0));
            }
        }

        return prices;
    }

    /// <summary>For each knot, the derivative of every price in its value.</summary>
    public double[][] Jacobian(VolatilitySurface surface)
    {
        var width = (surface.Values.Length + Vector<double>.Count - 1) / Vector<double>.Count;
        var slopes = new Vector<double>[grid.Nodes.Length * width];
        var solved = new Vector<double>[slopes.Length];
        var jacobian = Array.ConvertAll(surface.Values, _ => new double[contracts.Count]);
        var calls = Payoff();
        for (var step = 0; step < steps.Count; step++)
        {
            Advance(surface, step, calls);
            slopes.CopyTo(solved, 0);
            AddSources(surface, step, MemoryMarshal.Cast<Vector<double>, double>(solved.AsSpan()), width * Vector<double>.Count);
            _system.Solve(solved, width);
            Extend(slopes, solved, 1 / steps[step].Implicitness);
            foreach (var index in _expiring[steps[step].To])
            {
                ReadSlopes(index, MemoryMarshal.Cast<Vector<double>, double>(slopes), width * Vector<double>.Count, jacobian);
            }
        }

        return jacobian;
    }

    private static double Dot(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, int stride) =>
        (weights[0] * values[0]) + (weights[1] * values[stride]) + (weights[2] * values[2 * stride]) + (weights[3] * values[3 * stride]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Extend(Span<Vector<double>> values, ReadOnlySpan<Vector<double>> middle, double factor)
    {
        for (var index = 0; index < values.Length; index++)
        {
            values[index] += (middle[index] - values[index]) * factor;
        }
    }

    private double[] Payoff() => Array.ConvertAll(grid.Nodes, strike => Math.Max(1 - strike, 0));

    private bool IsOnGrid(double strike) => strike > grid.Nodes[0] && strike < grid.Nodes[^1];

    private (double Strike, double Unit) InForwardUnits(Contract contract)
    {
        var market = curve.At(contract.Maturity);
        return (
            contract.Strike / market.Forward(contract.Maturity),
            market.Forward(contract.Maturity) * market.Discount(contract.Maturity));
    }

    private void Advance(VolatilitySurface surface, int step, double[] calls)
    {
        surface.Along(steps[step].Middle, grid.Nodes, _forwards[step], _volatilities);
        grid.Factorize(_system, _volatilities, steps[step]);
        calls.CopyTo(_middle, 0);
        _system.Solve(_middle);
        var factor = 1 / steps[step].Implicitness;
        for (var node = 0; node < calls.Length; node++)
        {
            calls[node] += (_middle[node] - calls[node]) * factor;
        }
    }

    // The source of knot (i, j) is sigma A_i B_j k^2 c_kk, and nothing where the floor holds the volatility.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSources(VolatilitySurface surface, int step, Span<double> rows, int stride)
    {
        var levels = surface.Levels.Knots.Length;
        var levelWeights = (_levelWeights ??= LevelWeights(surface.Levels)).AsSpan(step * grid.Nodes.Length * levels);
        var timeWeights = new double[surface.Times.Knots.Length];
        surface.Times.Weights(steps[step].Middle, timeWeights);
        var length = 2 * steps[step].Implicitness * steps[step].Length;
        for (var node = 1; node < grid.Nodes.Length - 1; node++)
        {
            var source = _volatilities[node] > VolatilitySurface.Floor ? length * _volatilities[node] * grid.Convexity(_middle, node) : 0;
            var weights = levelWeights.Slice(node * levels, levels);
            for (var time = 0; time < timeWeights.Length; time++)
            {
                var row = rows.Slice((node * stride) + (time * levels), levels);
                var factor = source * timeWeights[time];
                for (var level = 0; level < weights.Length; level++)
                {
                    row[level] += factor * weights[level];
                }
            }
        }
    }

    private double[] LevelWeights(CardinalSplines levels)
    {
        var count = levels.Knots.Length;
        var weights = new double[steps.Count * grid.Nodes.Length * count];
        for (var point = 0; point < steps.Count * grid.Nodes.Length; point++)
        {
            var (step, node) = Math.DivRem(point, grid.Nodes.Length);
            levels.Weights(grid.Nodes[node] * _forwards[step], weights.AsSpan(point * count, count));
        }

        return weights;
    }

    private void ReadSlopes(int index, ReadOnlySpan<double> slopes, int stride, double[][] jacobian)
    {
        var (strike, unit) = InForwardUnits(contracts[index]);
        Span<double> weights = stackalloc double[4];
        var rows = slopes[(grid.Interpolate(strike, weights) * stride)..];
        for (var knot = 0; knot < jacobian.Length && IsOnGrid(strike); knot++)
        {
            jacobian[knot][index] = unit * Dot(rows[knot..], weights, stride);
        }
    }
}
