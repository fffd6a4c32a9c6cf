using System.Runtime.CompilerServices;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>
/// Paths of a model of experts. The first regime is drawn from the filter's probabilities, and each later one by the chain.
/// </summary>
internal sealed class RegimeProcess(ExpertParameters model, RegimeState start, double unit) : PathProcess
{
    public override double Unit => unit;

    public override PathWalker CreateWalker<TLanes>() => new Walker<TLanes>(model, start);

    private sealed class Walker<TLanes>(ExpertParameters model, RegimeState start) : StepWalker<TLanes>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        private readonly int _experts = model.Noise.Length;
        private readonly int _lags = start.RecentReturns.Length;

        /// <summary>For each vector of paths, the probability of each regime at the next step.</summary>
        private readonly LaneBuffer<TLanes> _chances = new(Vectors * model.Noise.Length);

        /// <summary>For each vector of paths, the last returns, newest first.</summary>
        private readonly LaneBuffer<TLanes> _recent = new(Vectors * start.RecentReturns.Length);

        protected override void Reset()
        {
            Repeat(start.RegimeProbabilities, _chances.Span);
            Repeat(start.RecentReturns, _recent.Span);
        }

        protected override void Step(LaneRandom<TLanes> random, Span<TLanes> returns)
        {
            Span<TLanes> uniforms = stackalloc TLanes[returns.Length];
            random.FillUniform(uniforms);
            random.FillNormal(returns);
            for (var vector = 0; vector < returns.Length; vector++)
            {
                var recent = _recent.Span.Slice(vector * _lags, _lags);
                returns[vector] = Draw(uniforms[vector], returns[vector], _chances.Span.Slice(vector * _experts, _experts), recent);
                if (_lags > 0)
                {
                    recent[..^1].CopyTo(recent[1..]);
                    recent[0] = returns[vector];
                }
            }
        }

        // The regime is that of the whole step, and the mean and the variance accrue evenly over it.
        protected override void DrawPart(double fraction, LaneRandom<TLanes> random, Span<TLanes> returns)
        {
            Span<TLanes> uniforms = stackalloc TLanes[returns.Length];
            Span<TLanes> chances = stackalloc TLanes[_experts];
            random.FillUniform(uniforms);
            random.FillNormal(returns);
            for (var vector = 0; vector < returns.Length; vector++)
            {
                _chances.Span.Slice(vector * _experts, _experts).CopyTo(chances);
                var normal = returns[vector] * TLanes.Of(1 / Math.Sqrt(fraction));
                returns[vector] = TLanes.Of(fraction) * Draw(uniforms[vector], normal, chances, _recent.Span.Slice(vector * _lags, _lags));
            }
        }

        private static void Repeat(double[] values, Span<TLanes> destination)
        {
            for (var index = 0; index < destination.Length; index++)
            {
                destination[index] = TLanes.Of(values[index % values.Length]);
            }
        }

        /// <summary>Every expert draws, and each path keeps the last one whose stretch of (0, 1) begins below its uniform.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private TLanes Draw(TLanes uniform, TLanes normal, Span<TLanes> chances, ReadOnlySpan<TLanes> recent)
        {
            Span<TLanes> before = stackalloc TLanes[chances.Length];
            chances.CopyTo(before);
            var (value, below) = (TLanes.Of(0), TLanes.Of(0));
            for (var expert = 0; expert < _experts; expert++)
            {
                var drawn = TLanes.MultiplyAdd(TLanes.Of(model.Noise[expert]), normal, TLanes.Of(model.Intercepts[expert]));
                for (var lag = 0; lag < recent.Length; lag++)
                {
                    drawn = TLanes.MultiplyAdd(TLanes.Of(model.Coefficients[expert][lag]), recent[lag], drawn);
                }

                var isReached = TLanes.LessThan(below, uniform);
                value = TLanes.Select(isReached, drawn, value);
                below += before[expert];
                for (var next = 0; next < _experts; next++)
                {
                    chances[next] = TLanes.Select(isReached, TLanes.Of(model.Transition[expert][next]), chances[next]);
                }
            }

            return value;
        }
    }
}
