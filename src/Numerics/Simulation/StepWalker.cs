using System.Numerics.Tensors;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Simulation;

/// <summary>A walker for a model in discrete time, which need only say how one step is drawn.</summary>
internal abstract class StepWalker<TLanes> : PathWalker
    where TLanes : unmanaged, ILanes<TLanes>
{
    // A maturity in years times the steps of a year misses a whole number by rounding.
    private const double NegligibleFraction = 1e-6;

    private readonly LaneRandom<TLanes> _random = new(Vectors);
    private readonly LaneRandom<TLanes> _borrowed = new(Vectors);
    private readonly NormalBridge<TLanes> _bridge = new(Vectors);
    private readonly LaneBuffer<TLanes> _returns = new(Vectors);
    private readonly double[] _totals = new double[Paths];
    private (long Seed, long FirstPath) _tile;
    private int _steps;
    private int _bridgedStep;

    protected static int Vectors => Paths / TLanes.Count;

    public sealed override void Restart(long seed, long firstPath)
    {
        _random.Restart(seed, firstPath);
        (_tile, _steps, _bridgedStep) = ((seed, firstPath), 0, -1);
        Array.Clear(_totals);
        Reset();
    }

    public sealed override void Observe(double time, Span<double> logReturns) => Look(time, logReturns, _bridge);

    public sealed override void ObserveAlone(double time, Span<double> logReturns) => Look(time, logReturns, bridge: null);

    /// <summary>Puts every path in the starting state.</summary>
    protected virtual void Reset()
    {
    }

    /// <summary>Draws each path's next log return, and moves its state on.</summary>
    protected abstract void Step(LaneRandom<TLanes> random, Span<TLanes> returns);

    /// <summary>Draws each path's log return over a fraction of the next step, and leaves its state alone.</summary>
    protected virtual void DrawPart(double fraction, LaneRandom<TLanes> random, Span<TLanes> returns) =>
        throw new InputException("This model moves in whole steps only.");

    private void Look(double time, Span<double> logReturns, NormalBridge<TLanes>? bridge)
    {
        var returns = Lanes.Numbers(_returns.Span);
        for (; _steps + 1 <= time + NegligibleFraction; _steps++)
        {
            Step(_random, _returns.Span);
            TensorPrimitives.Add(_totals, returns, _totals);
        }

        _totals.CopyTo(logReturns);
        if (time - _steps > NegligibleFraction)
        {
            DrawPart(time - _steps, Borrow(time - _steps, bridge), _returns.Span);
            TensorPrimitives.Add(logReturns, returns, logReturns);
        }
    }

    // The part of a step borrows the numbers of the whole one, so that looking does not change the path at whole steps.
    private LaneRandom<TLanes> Borrow(double fraction, NormalBridge<TLanes>? bridge)
    {
        if (bridge is not null && _bridgedStep != _steps)
        {
            bridge.Restart(_tile.Seed, _tile.FirstPath, _steps);
            _bridgedStep = _steps;
        }

        bridge?.MoveTo(fraction);
        _borrowed.CopyFrom(_random);
        _borrowed.Bridge = bridge;
        return _borrowed;
    }
}
