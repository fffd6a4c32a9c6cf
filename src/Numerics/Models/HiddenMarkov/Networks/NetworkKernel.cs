using System.Runtime.CompilerServices;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.HiddenMarkov.Networks;

/// <summary>What the kernels for a chain and for a gate share: the experts, run over one block of steps at a time.</summary>
internal abstract class NetworkKernel<TLanes> : INetworkKernel
    where TLanes : unmanaged, ILanes<TLanes>
{
    protected const int Steps = LaneNetwork<TLanes>.Steps;

    // exp(-200) is nothing beside the probability floor, and its products are still far from subnormal.
    private const double LeastExponent = -200;

    private readonly int _steps;
    private readonly double[][] _blocks;
    private readonly LaneExpert<TLanes>[] _experts;
    private readonly LaneBuffer<TLanes> _targets = new(Steps);
    private readonly LaneBuffer<TLanes> _occupancy;
    private TLanes _logLikelihood;

    protected NetworkKernel(NetworkLayout layout, Patterns data)
    {
        (_steps, _blocks) = (data.Steps, data.InBlocks(Steps));
        _occupancy = new(layout.Experts.Length);
        Point = new(layout.Length);
        Slopes = new(layout.Length);
        Rows = new(layout.Experts.Length * Steps);
        Features = new((1 + data.Features.Length) * Steps);
        Features.Span[..Steps].Fill(TLanes.Of(1));
        _experts = [.. layout.Experts.Select((_, expert) => new LaneExpert<TLanes>(layout, expert, Features))];
    }

    public int Lanes => TLanes.Count;

    protected LaneBuffer<TLanes> Point { get; }

    protected LaneBuffer<TLanes> Slopes { get; }

    /// <summary>A row of ones, then a row for each feature of the block.</summary>
    protected LaneBuffer<TLanes> Features { get; }

    /// <summary>A row for each expert, which <see cref="Emit"/> fills with ln b and <see cref="Learn"/> reads as gamma.</summary>
    protected LaneBuffer<TLanes> Rows { get; }

    public virtual void Load(int lane, ReadOnlySpan<double> point)
    {
        for (var entry = 0; entry < point.Length; entry++)
        {
            Point[entry, lane] = point[entry];
        }

        foreach (var expert in _experts)
        {
            expert.Load(lane, point);
        }
    }

    public void Iterate()
    {
        Slopes.Span.Clear();
        _occupancy.Span.Clear();
        _logLikelihood = Pass(_steps);
    }

    public double LogLikelihood(int lane) => Simd.Lanes.At(ref _logLikelihood, lane);

    public double Gradient(int lane, int entry) => Slopes[entry, lane];

    public double Occupancy(int lane, int expert) => _occupancy[expert, lane];

    /// <summary>Replaces rows of logarithms by their exponentials over the largest at each step, and writes that largest one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void Exponentiate(Span<TLanes> rows, Span<TLanes> largest)
    {
        largest = largest[..Steps];
        rows[..Steps].CopyTo(largest);
        for (var first = Steps; first < rows.Length; first += Steps)
        {
            var row = rows.Slice(first, Steps);
            for (var step = 0; step < Steps; step++)
            {
                largest[step] = TLanes.Max(largest[step], row[step]);
            }
        }

        for (var first = 0; first < rows.Length; first += Steps)
        {
            var row = rows.Slice(first, Steps);
            for (var step = 0; step < Steps; step++)
            {
                row[step] = LaneMath.ExpInRange(TLanes.Max(row[step] - largest[step], TLanes.Of(LeastExponent)));
            }
        }
    }

    /// <summary>Adds the gradient of all steps to <see cref="Slopes"/>, and gives the log-likelihood.</summary>
    protected abstract TLanes Pass(int steps);

    /// <summary>Runs the experts over the block that begins at a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void Emit(int start)
    {
        var block = _blocks[start / Steps].AsSpan();
        Broadcast(block[..Steps], _targets.Span);
        Broadcast(block[Steps..], Features.Span[Steps..]);
        for (var expert = 0; expert < _experts.Length; expert++)
        {
            _experts[expert].Forward(Point.Span, _targets.Span, Rows.Span[(expert * Steps)..]);
        }
    }

    /// <summary>Adds the experts' gradients over the first steps of the block that was last emitted.</summary>
    protected void Learn(int count)
    {
        for (var expert = 0; expert < _experts.Length; expert++)
        {
            var gammas = Rows.Span.Slice(expert * Steps, Steps);
            gammas[count..].Clear();
            _occupancy.Span[expert] += _experts[expert].Backward(Point.Span, gammas, Slopes.Span);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Broadcast(ReadOnlySpan<double> values, Span<TLanes> rows)
    {
        rows = rows[..values.Length];
        for (var index = 0; index < values.Length; index++)
        {
            rows[index] = TLanes.Of(values[index]);
        }
    }
}
