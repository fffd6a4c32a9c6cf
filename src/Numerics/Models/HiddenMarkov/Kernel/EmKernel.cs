using System.Runtime.CompilerServices;
using CalGrid.Numerics.Simd;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.HiddenMarkov.Kernel;

/// <summary>
/// The Baum-Welch iteration with one start in each lane: the recursions are serial in time, but the starts are independent.
/// Experts are padded to a multiple of four with ones that are never entered. Tests compare it with a scalar twin.
/// </summary>
internal sealed class EmKernel<TLanes> : IEmKernel
    where TLanes : unmanaged, ILanes<TLanes>
{
    // The passes take turns on blocks of this many steps, so that each finds the last one's output in the first-level cache.
    private const int BlockSteps = 64;

    private readonly ExpertLayout _layout;
    private readonly int _steps;
    private readonly LaneBuffer<TLanes> _update;
    private readonly Emissions<TLanes> _emissions;
    private readonly ForwardBackward<TLanes> _chain;
    private readonly WeightedMoments<TLanes> _moments;
    private readonly MaximizationStep<TLanes> _maximization;
    private TLanes _logLikelihood;

    public EmKernel(ExpertLayout layout, LagProducts data)
    {
        var quads = (layout.Experts + Quad<TLanes>.Size - 1) / Quad<TLanes>.Size;
        _layout = layout;
        _steps = data.Steps;
        _update = new LaneBuffer<TLanes>(layout.Length);
        _emissions = new Emissions<TLanes>(layout, data, quads);
        _chain = new ForwardBackward<TLanes>(layout, _emissions.Densities, quads, BlockSteps);
        _moments = new WeightedMoments<TLanes>(data, quads);
        _maximization = new MaximizationStep<TLanes>(layout, _moments, _chain);

        // A lane that is never loaded must still hold ordinary numbers.
        var neutral = StartingPoints.Neutral(layout);
        for (var lane = 0; lane < Lanes; lane++)
        {
            Load(lane, neutral);
        }
    }

    public int Lanes => TLanes.Count;

    public void Load(int lane, ReadOnlySpan<double> point)
    {
        _emissions.Load(lane, point);
        _chain.Load(lane, point);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Iterate()
    {
        _chain.Reset();
        _moments.Reset();
        var logScale = TLanes.Of(-_steps * Constants.LogSqrt2Pi);
        for (var start = 0; start < _steps; start += BlockSteps)
        {
            var end = Math.Min(start + BlockSteps, _steps);
            logScale += _emissions.Compute(start, end);
            _chain.Forward(start, end);
        }

        for (var end = _steps; end > 0; end -= BlockSteps)
        {
            var start = Math.Max(end - BlockSteps, 0);
            _chain.Backward(start, end);
            _moments.Add(_chain.Posteriors, start, end);
        }

        _logLikelihood = logScale + _chain.LogLikelihood;
        _maximization.Run(_update.Span);
    }

    public double LogLikelihood(int lane) => Simd.Lanes.At(ref _logLikelihood, lane);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadUpdate(int lane, Span<double> point)
    {
        for (var index = 0; index < _layout.Length; index++)
        {
            point[index] = _update[index, lane];
        }
    }

    public double Moment(int lane, int expert, int row, int column)
    {
        var moment = _moments[expert, row, column];
        return Simd.Lanes.At(ref moment, lane);
    }

    public double ExpectedTransitions(int lane, int from, int to)
    {
        var count = _chain.ExpectedTransitions(from, to);
        return Simd.Lanes.At(ref count, lane);
    }
}
