using System.Runtime.CompilerServices;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>
/// A measure's tilt as a function of h, for those that need a root search: cubics through tilt * sqrt(h) on an even grid in ln h.
/// It covers the variances around the first one at which the measure exists.
/// </summary>
internal sealed class TiltTable
{
    private const int Intervals = 192;
    private const double ScanStep = 0.5;
    private const int Bisections = 12;

    private readonly double _first;
    private readonly double _spacing;
    private readonly double[] _values;

    /// <exception cref="InputException">The measure does not exist at the first variance.</exception>
    public TiltTable(StepMeasure measure, double firstVariance, VarianceRange range)
    {
        double Scaled(double logVariance) => measure.Tilt(Math.Exp(logVariance)) * Math.Exp(logVariance / 2);
        var start = Math.Log(firstVariance);
        if (double.IsNaN(Scaled(start)))
        {
            throw measure.Refusal(firstVariance);
        }

        // The margin keeps a variance that is clamped to the range inside the table.
        _first = Edge(Scaled, start, Math.Log(range.Floor) - 0.01);
        _spacing = (Edge(Scaled, start, Math.Log(range.Cap) + 0.01) - _first) / Intervals;
        _values = [.. Enumerable.Range(0, Intervals + 1).Select(node => Scaled(_first + (node * _spacing)))];
    }

    /// <summary>tilt * sqrt(h); NaN outside the table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ScaledTilt(double logVariance)
    {
        var position = (logVariance - _first) / _spacing;
        if (position is not (>= 0 and <= Intervals))
        {
            return double.NaN;
        }

        // Newton's form of the cubic through the four nearest nodes.
        var node = Math.Clamp((int)position - 1, 0, Intervals - 3);
        var x = position - node;
        var near = _values.AsSpan(node, 4);
        var second = near[2] - (2 * near[1]) + near[0];
        var third = near[3] - near[0] - (3 * (near[2] - near[1]));
        return near[0] + (x * (near[1] - near[0] + ((x - 1) * ((0.5 * second) + ((x - 2) * third * (1.0 / 6))))));
    }

    /// <summary>How far toward a limit the function stays defined.</summary>
    private static double Edge(Func<double, double> function, double inside, double limit)
    {
        while (inside != limit)
        {
            var outside = Math.Clamp(limit, inside - ScanStep, inside + ScanStep);
            if (!double.IsNaN(function(outside)))
            {
                inside = outside;
                continue;
            }

            for (var bisection = 0; bisection < Bisections; bisection++)
            {
                var middle = (inside + outside) / 2;
                (inside, outside) = double.IsNaN(function(middle)) ? (inside, middle) : (middle, outside);
            }

            break;
        }

        return inside;
    }
}
