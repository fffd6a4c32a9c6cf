using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Numerics.Models.Gaussian;

/// <summary>A random walk with normal steps.</summary>
internal sealed class GaussianProcess(double mean, double deviation) : PathProcess
{
    public override PathWalker CreateWalker<TLanes>() => new Walker<TLanes>(mean, deviation);

    private sealed class Walker<TLanes>(double mean, double deviation) : StepWalker<TLanes>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        protected override void Step(LaneRandom<TLanes> random, Span<TLanes> returns)
        {
            random.FillNormal(returns);
            foreach (ref var value in returns)
            {
                value = TLanes.MultiplyAdd(TLanes.Of(deviation), value, TLanes.Of(mean));
            }
        }
    }
}
