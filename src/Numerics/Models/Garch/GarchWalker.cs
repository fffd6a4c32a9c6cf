using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>Steps a tile of paths. Each stage is a short loop over the tile, which the processor can overlap.</summary>
internal sealed class GarchWalker<TLanes>(GarchProcess process) : StepWalker<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly LaneBuffer<TLanes> _states = new(Vectors);
    private readonly LaneBuffer<TLanes> _variances = new(Vectors);
    private readonly LaneBuffer<TLanes> _means = new(Vectors);
    private readonly LaneBuffer<TLanes> _tilts = new(Vectors);
    private readonly LaneBuffer<TLanes> _scratch = new(Vectors);
    private readonly LaneBuffer<TLanes> _partVariances = new(Vectors);
    private readonly Dictionary<double, StepMeasure> _parts = [];
    private readonly double _floor = process.Dynamics.Recursion.StateOf(process.Range.Floor).Value;
    private readonly double _cap = process.Dynamics.Recursion.StateOf(process.Range.Cap).Value;

    protected override void Reset()
    {
        _states.Span.Fill(TLanes.Of(process.Dynamics.Recursion.StateOf(process.FirstVariance).Value));
        _variances.Span.Fill(TLanes.Of(process.FirstVariance));
    }

    protected override void Step(LaneRandom<TLanes> random, Span<TLanes> returns)
    {
        Draw(process.Measure, 1, random, _variances.Span, returns);
        TensorPrimitives.Subtract(Lanes.Numbers(returns), Lanes.Numbers(_means.Span), Lanes.Numbers(_scratch.Span));
        process.Dynamics.Recursion.Advance(_states.Span, _variances.Span, _scratch.Span, _floor, _cap);
    }

    protected override void DrawPart(double fraction, LaneRandom<TLanes> random, Span<TLanes> returns)
    {
        var measure = _parts.TryGetValue(fraction, out var known) ? known : _parts[fraction] = process.Measure.Over(fraction);
        TensorPrimitives.Multiply(Lanes.Numbers(_variances.Span), fraction, Lanes.Numbers(_partVariances.Span));
        Draw(measure, fraction, random, _partVariances.Span, returns);
    }

    /// <summary>Refuses the measure if it has given NaN on any path.</summary>
    private static void CheckDefined(StepMeasure measure, Span<TLanes> values, Span<TLanes> variances)
    {
        if (TensorPrimitives.IsNaNAny<double>(Lanes.Numbers(values)))
        {
            throw measure.Refusal(Lanes.Numbers(variances)[Lanes.Numbers(values).IndexOf(double.NaN)]);
        }
    }

    private void Draw(StepMeasure measure, double fraction, LaneRandom<TLanes> random, Span<TLanes> variances, Span<TLanes> returns)
    {
        FillMeans(measure.Mean, variances);
        if (measure.Kind is MeasureKind.Esscher or MeasureKind.Entropy)
        {
            if (measure.Kind == MeasureKind.Entropy || !measure.Shocks.TryEsscherTilts(_means.Span, variances, _tilts.Span))
            {
                LookUpTilts(process.Tilts(fraction), variances);
            }

            CheckDefined(measure, _tilts.Span, variances);
        }

        if (measure.DrawsSingly)
        {
            DrawSingly(measure, random, Lanes.Numbers(variances), returns);
            return;
        }

        measure.Shocks.Draw(random, variances, _tilts.Span, returns);
        if (measure.Kind == MeasureKind.MeanCorrecting)
        {
            measure.Shocks.CumulantsAtOne(variances, _scratch.Span);
            CheckDefined(measure, _scratch.Span, variances);
            TensorPrimitives.Subtract(Lanes.Numbers(returns), Lanes.Numbers(_scratch.Span), Lanes.Numbers(returns));
            return;
        }

        TensorPrimitives.Add(Lanes.Numbers(returns), Lanes.Numbers(_means.Span), Lanes.Numbers(returns));
        if (measure.Kind == MeasureKind.Entropy)
        {
            Thin(measure, random, variances, returns);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillMeans(MeanEquation mean, ReadOnlySpan<TLanes> variances)
    {
        var means = _means.Span;
        if (mean is { Premium: 0, Convexity: 0 })
        {
            means.Fill(TLanes.Of(mean.Constant));
            return;
        }

        for (var index = 0; index < means.Length; index++)
        {
            var linear = TLanes.MultiplyAdd(TLanes.Of(-mean.Convexity), variances[index], TLanes.Of(mean.Constant));
            means[index] = TLanes.MultiplyAdd(TLanes.Of(mean.Premium), TLanes.Sqrt(variances[index]), linear);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LookUpTilts(TiltTable table, ReadOnlySpan<TLanes> variances)
    {
        var tilts = _tilts.Span;
        for (var index = 0; index < tilts.Length; index++)
        {
            tilts[index] = LaneMath.LogOfPositive(variances[index]);
        }

        foreach (ref var value in Lanes.Numbers(tilts))
        {
            value = table.ScaledTilt(value);
        }

        for (var index = 0; index < tilts.Length; index++)
        {
            tilts[index] /= TLanes.Sqrt(variances[index]);
        }
    }

    private void DrawSingly(StepMeasure measure, LaneRandom<TLanes> random, ReadOnlySpan<double> variances, Span<TLanes> returns)
    {
        random.FillQuantiles(returns);
        var values = Lanes.Numbers(returns);
        var tilts = Lanes.Numbers(_tilts.Span);
        for (var path = 0; path < values.Length; path++)
        {
            values[path] = measure.Redraw(values[path], variances[path], tilts[path]);
        }
    }

    /// <summary>Turns Esscher draws into those of the entropy measure. About 3 in 10,000 are rejected, and drawn again singly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Thin(StepMeasure measure, LaneRandom<TLanes> random, Span<TLanes> variances, Span<TLanes> returns)
    {
        var uniforms = _scratch.Span;
        var tilts = _tilts.Span;
        random.FillUniform(uniforms);
        for (var index = 0; index < returns.Length; index++)
        {
            // exp(x) >= 1 + x, so a uniform below 1 + x is accepted without the second exponential.
            var y = LaneMath.Clamp(returns[index], -700, 700);
            var surelyKept = TLanes.MultiplyAdd(tilts[index], LaneMath.ExpInRange(y) - TLanes.Of(1) - y, TLanes.Of(1));
            if (TLanes.Any(TLanes.LessThan(surelyKept, uniforms[index])))
            {
                Reconsider(measure, index, variances, returns);
            }
        }
    }

    private void Reconsider(StepMeasure measure, int index, Span<TLanes> variances, Span<TLanes> returns)
    {
        for (var lane = 0; lane < TLanes.Count; lane++)
        {
            ref var y = ref Lanes.At(ref returns[index], lane);
            if (_scratch[index, lane] > StepMeasure.Acceptance(_tilts[index, lane], y))
            {
                y = measure.Redraw(_scratch[index, lane], Lanes.At(ref variances[index], lane), _tilts[index, lane]);
            }
        }
    }
}
