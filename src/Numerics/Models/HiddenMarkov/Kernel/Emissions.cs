using System.Runtime.CompilerServices;
using CalGrid.Numerics.Simd;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.HiddenMarkov.Kernel;

/// <summary>The density b that each expert gives to each return (section 2.3), divided by the largest at that step.</summary>
internal sealed class Emissions<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    // exp(-200) is nothing beside the probability floor, and its products are still far from subnormal.
    private const double LeastExponent = -200;

    private readonly ExpertLayout _layout;
    private readonly double[] _returns;
    private readonly int _quads;
    private readonly int _width;

    // Rows of one value an expert: the intercept, then the weights of lag L down to lag 0, all over sigma * sqrt(2).
    private readonly LaneBuffer<TLanes> _weights;
    private readonly LaneBuffer<TLanes> _logHeights;

    public Emissions(ExpertLayout layout, LagProducts data, int quads)
    {
        _layout = layout;
        _returns = data.Values;
        _quads = quads;
        _width = quads * Quad<TLanes>.Size;
        _weights = new LaneBuffer<TLanes>(data.Variables * _width);
        _logHeights = new LaneBuffer<TLanes>(_width);
        _logHeights.Span.Fill(TLanes.Of(double.NegativeInfinity));
        Densities = new LaneBuffer<TLanes>(checked(data.Steps * _width));
    }

    /// <summary>A row of experts for each step.</summary>
    public LaneBuffer<TLanes> Densities { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(int lane, ReadOnlySpan<double> point)
    {
        for (var expert = 0; expert < _layout.Experts; expert++)
        {
            var noise = point[_layout.Noise(expert)];
            var precision = Constants.Sqrt1Over2 / noise;
            _logHeights[expert, lane] = -Math.Log(noise);
            _weights[expert, lane] = precision * point[_layout.Coefficient(expert, 0)];
            for (var lag = 0; lag <= _layout.Lags; lag++)
            {
                var coefficient = lag == 0 ? -1 : point[_layout.Coefficient(expert, lag)];
                _weights[((_layout.Regressors - lag) * _width) + expert, lane] = precision * coefficient;
            }
        }
    }

    /// <summary>Fills the rows of a block of steps, and gives the sum of the logarithms that were divided out.</summary>
    public TLanes Compute(int start, int end)
    {
        for (var quad = 0; quad < _quads; quad++)
        {
            WriteLogDensities(quad, start, end);
        }

        return Exponentiate(start, end);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteLogDensities(nint quad, nint start, nint end)
    {
        var weights = _weights.UnsafeQuads;
        var densities = Densities.UnsafeQuads;
        var returns = new Unchecked<double>(_returns);
        var logHeights = _logHeights.UnsafeQuads[quad];
        nint quads = _quads;
        nint window = _layout.Regressors;
        for (var step = start; step < end; step++)
        {
            var row = quad;
            var residuals = weights[row];
            for (var time = step; time < step + window; time++)
            {
                row += quads;
                residuals.Add(weights[row], TLanes.Of(returns[time]));
            }

            densities[(step * quads) + quad] = logHeights.MinusSquares(residuals);
        }
    }

    // Taking out the largest exponent keeps an outlier from underflowing every density.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TLanes Exponentiate(nint start, nint end)
    {
        var rows = Densities.UnsafeQuads;
        var removed = TLanes.Of(0);
        nint quads = _quads;
        for (var row = start * quads; row < end * quads; row += quads)
        {
            var largest = rows[row].Max();
            for (nint quad = 1; quad < quads; quad++)
            {
                largest = TLanes.Max(largest, rows[row + quad].Max());
            }

            removed += largest;
            for (nint quad = 0; quad < quads; quad++)
            {
                ref var logs = ref rows[row + quad];
                logs = new(logs.First - largest, logs.Second - largest, logs.Third - largest, logs.Fourth - largest);
            }
        }

        foreach (ref var density in Densities.Span[((int)start * _width)..((int)end * _width)])
        {
            density = LaneMath.ExpInRange(TLanes.Max(density, TLanes.Of(LeastExponent)));
        }

        return removed;
    }
}
