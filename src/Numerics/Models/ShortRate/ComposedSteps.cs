using System.Numerics.Tensors;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>
/// Carries the series to a long horizon by composing short steps (Chapman and Kolmogorov) on a grid that is even in Y.
/// The trapezoid rule is exact to rounding on such smooth steps. Not thread-safe.
/// </summary>
internal sealed class ComposedSteps(RateDiffusion diffusion, DensityMethod method, double from, double step)
{
    private const int NodesPerDeviation = 3;
    private const int Band = 8 * NodesPerDeviation;
    private const int Stencil = 8;
    private const int Panels = 96;
    private const double LeastMass = 1e-15;

    private readonly double _spacing = Math.Sqrt(step) / NodesPerDeviation;
    private readonly (double Down, double Up) _room = diffusion.Room(from);
    private readonly Dictionary<int, (double[] Chances, bool Holds)> _rows = [];

    // The masses of the nodes from _first on. Node 0 is the start.
    private double[] _masses = [1];
    private int _first;

    /// <summary>The largest share of the mass that stood, at any time, where the series does not hold and Euler steps stand in.</summary>
    public double Strayed { get; private set; }

    public RateLaw Run(int steps, CancellationToken cancellation)
    {
        for (var done = 0; done < steps; done++)
        {
            cancellation.ThrowIfCancellationRequested();
            Advance();
        }

        var range = ((_first - 0.5) * _spacing, (_first + _masses.Length - 0.5) * _spacing);
        return new TabulatedLaw(diffusion, from, range, rates => Array.ConvertAll(rates, LogDensity), Panels);
    }

    private void Advance()
    {
        var (next, strayed) = (new double[_masses.Length + (2 * Band)], 0.0);
        for (var index = 0; index < _masses.Length; index++)
        {
            if (!_rows.TryGetValue(_first + index, out var row))
            {
                row = _rows[_first + index] = RowOf(_first + index);
            }

            var targets = next.AsSpan(index, row.Chances.Length);
            TensorPrimitives.MultiplyAdd(row.Chances, _masses[index], targets, targets);
            strayed += row.Holds ? 0 : _masses[index];
        }

        var (lowest, highest) = (Array.FindIndex(next, mass => mass > LeastMass), Array.FindLastIndex(next, mass => mass > LeastMass));
        if (lowest < 0)
        {
            throw new InputException("The rate leaves every finite range under these parameters. Check them, and their units.");
        }

        (_masses, _first, Strayed) = (next[lowest..(highest + 1)], _first - Band + lowest, Math.Max(Strayed, strayed));
    }

    // No mass leaves the range, so an end that the rate can reach reflects it.
    private (double[] Chances, bool Holds) RowOf(int node)
    {
        bool IsInside(int offset) => (node + offset - 0.25) * _spacing > _room.Down && (node + offset + 0.25) * _spacing < _room.Up;
        int[] offsets = [.. Enumerable.Range(-Band, (2 * Band) + 1).Where(offset => offset == 0 || IsInside(offset))];
        var start = diffusion.Move(from, node * _spacing);
        var ends = Array.ConvertAll(offsets, offset => diffusion.Move(from, (node + offset) * _spacing));
        var holds = Expansion.Holds(diffusion, start, step);
        var series = holds && method != DensityMethod.Euler ? Expansion.From(diffusion, start, ends, method) : null;
        var shift = Math.Clamp(diffusion.UnitDrift.At(start, diffusion.Rho) * Math.Sqrt(step), -4, 4);
        var chances = new double[(2 * Band) + 1];
        foreach (var (pair, offset) in offsets.Index())
        {
            chances[offset + Band] = series is null
                ? Math.Exp(-Math.Pow(((double)offset / NodesPerDeviation) - shift, 2) / 2)
                : Math.Exp(series.GuardedLogDensity(pair, step)) * diffusion.Volatility(ends[pair]);
        }

        TensorPrimitives.Divide(chances, chances.Sum(), chances);
        return (chances, holds);
    }

    // Lagrange's polynomial through the nearest nodes.
    private double LogDensity(double rate)
    {
        var position = (diffusion.Distance(from, rate) / _spacing) - _first;
        if (!(position >= -0.5 && position <= _masses.Length - 0.5))
        {
            return double.NegativeInfinity;
        }

        var count = Math.Min(Stencil, _masses.Length);
        var left = Math.Clamp((int)position + 1 - (count / 2), 0, _masses.Length - count);
        var mass = 0.0;
        for (var node = left; node < left + count; node++)
        {
            var weight = 1.0;
            for (var other = left; other < left + count; other++)
            {
                weight *= other == node ? 1 : (position - other) / (node - other);
            }

            mass += weight * _masses[node];
        }

        return Math.Log(Math.Max(mass, 0) / (_spacing * diffusion.Volatility(rate)));
    }
}
