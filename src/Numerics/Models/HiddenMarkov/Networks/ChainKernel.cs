using System.Runtime.CompilerServices;
using CalGrid.Numerics.Models.HiddenMarkov.Kernel;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.HiddenMarkov.Networks;

/// <summary>Experts of any kind under a hidden Markov chain, whose first regime is equally likely to be any.</summary>
internal sealed class ChainKernel<TLanes> : NetworkKernel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly NetworkLayout _layout;
    private readonly ExpertLayout _chainLayout;
    private readonly double[] _chainPoint;
    private readonly int _experts;
    private readonly int _width;
    private readonly LaneBuffer<TLanes> _emissions;
    private readonly LaneBuffer<TLanes> _transition;
    private readonly LaneBuffer<TLanes> _largest = new(Steps);
    private readonly ForwardBackward<TLanes> _chain;

    public ChainKernel(NetworkLayout layout, Patterns data)
        : base(layout, data)
    {
        var quads = (layout.Experts.Length + Quad<TLanes>.Size - 1) / Quad<TLanes>.Size;
        (_layout, _experts, _width) = (layout, layout.Experts.Length, quads * Quad<TLanes>.Size);
        _chainLayout = new ExpertLayout(_experts, Lags: 0);
        _chainPoint = StartingPoints.Neutral(_chainLayout);
        _emissions = new LaneBuffer<TLanes>(checked(data.Steps * _width));
        _transition = new LaneBuffer<TLanes>(_experts * _experts);
        _chain = new ForwardBackward<TLanes>(_chainLayout, _emissions, quads, Steps);
    }

    public override void Load(int lane, ReadOnlySpan<double> point)
    {
        base.Load(lane, point);
        for (var from = 0; from < _experts; from++)
        {
            var row = _chainPoint.AsSpan(_chainLayout.Transition(from, 0), _experts);
            _layout.TransitionsAt(point, from, row);
            for (var to = 0; to < _experts; to++)
            {
                _transition[(from * _experts) + to, lane] = row[to];
            }
        }

        _chain.Load(lane, _chainPoint);
    }

    protected override TLanes Pass(int steps)
    {
        _chain.Reset();
        var logScale = TLanes.Of(0);
        for (var start = 0; start < steps; start += Steps)
        {
            logScale += Forward(start, Math.Min(Steps, steps - start));
        }

        for (var start = (steps - 1) / Steps * Steps; start >= 0; start -= Steps)
        {
            Backward(start, Math.Min(Steps, steps - start));
        }

        WriteTransitionSlopes();
        return logScale + _chain.LogLikelihood;
    }

    /// <summary>Gives the sum of the logarithms that were divided out of the emissions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TLanes Forward(int start, int count)
    {
        Emit(start);
        var rows = Rows.Span;
        var emissions = _emissions.Span[(start * _width)..];
        Exponentiate(rows, _largest.Span);
        var removed = TLanes.Of(0);
        for (var step = 0; step < count; step++)
        {
            removed += _largest.Span[step];
            for (var expert = 0; expert < _experts; expert++)
            {
                emissions[(step * _width) + expert] = rows[(expert * Steps) + step];
            }
        }

        _chain.Forward(start, start + count);
        return removed;
    }

    // The experts run again, so that memory does not grow with the units times the steps.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(int start, int count)
    {
        _chain.Backward(start, start + count);
        Emit(start);
        var rows = Rows.Span;
        var posteriors = _chain.Posteriors.Span;
        for (var step = 0; step < count; step++)
        {
            for (var expert = 0; expert < _experts; expert++)
            {
                rows[(expert * Steps) + step] = posteriors[(step * _width) + expert];
            }
        }

        Learn(count);
    }

    // The slope by a logit is the transitions found less those expected.
    private void WriteTransitionSlopes()
    {
        for (var from = 0; from < _experts; from++)
        {
            var departures = TLanes.Of(0);
            for (var to = 0; to < _experts; to++)
            {
                departures += _chain.ExpectedTransitions(from, to);
            }

            for (var to = 0; to < _experts; to++)
            {
                var expected = departures * _transition.Span[(from * _experts) + to];
                Slopes.Span[_layout.Transition(from, to)] = _chain.ExpectedTransitions(from, to) - expected;
            }
        }
    }
}
