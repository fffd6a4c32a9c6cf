using System.Runtime.CompilerServices;
using CalGrid.Numerics.Simd;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.HiddenMarkov.Networks;

/// <summary>Experts under a softmax gate. Steps are independent given their features, so one sweep does all.</summary>
internal sealed class GateKernel<TLanes> : NetworkKernel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly LaneNetwork<TLanes> _gate;
    private readonly LaneBuffer<TLanes> _odds;
    private readonly LaneBuffer<TLanes> _largest = new(Steps);

    public GateKernel(NetworkLayout layout, Patterns data)
        : base(layout, data)
    {
        _gate = new LaneNetwork<TLanes>(layout.Gate!, Features);
        _odds = new LaneBuffer<TLanes>(Rows.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override TLanes Pass(int steps)
    {
        var (logScale, mantissa, exponent) = (TLanes.Of(0), TLanes.Of(1), TLanes.Of(0));
        var odds = _odds.Span;
        var largest = _largest.Span;
        for (var start = 0; start < steps; start += Steps)
        {
            var count = Math.Min(Steps, steps - start);
            Emit(start);
            _gate.Forward(Point.Span, odds);
            Exponentiate(odds, largest);
            Exponentiate(Rows.Span, largest);
            for (var step = 0; step < count; step++)
            {
                logScale += largest[step];
                mantissa = LaneMath.SplitExponent(mantissa * Weigh(odds, Rows.Span, step), out var gained);
                exponent += gained;
            }

            for (var row = 0; row < odds.Length; row += Steps)
            {
                odds[(row + count)..(row + Steps)].Clear();
            }

            _gate.Backward(Point.Span, odds, Slopes.Span);
            Learn(count);
        }

        return logScale + TLanes.Log(mantissa) + (exponent * TLanes.Of(Constants.Ln2));
    }

    /// <summary>Turns a step's emissions into gamma, and its odds into the gate's error gamma - g. Gives its likelihood.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Weigh(Span<TLanes> odds, Span<TLanes> emissions, int step)
    {
        var (total, joint) = (TLanes.Of(0), TLanes.Of(0));
        for (var index = step; index < odds.Length; index += Steps)
        {
            total += odds[index] += TLanes.Of(ExpertLayout.ProbabilityFloor);
            joint += emissions[index] *= odds[index];
        }

        var (overTotal, overJoint) = (TLanes.Of(1) / total, TLanes.Of(1) / joint);
        for (var index = step; index < odds.Length; index += Steps)
        {
            emissions[index] *= overJoint;
            odds[index] = emissions[index] - (odds[index] * overTotal);
        }

        return joint * overTotal;
    }
}
