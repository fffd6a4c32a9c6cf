using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Sampling;

/// <summary>The law of a log price through time, from a fixed start. It keeps its own clock: steps, or seconds. Thread-safe.</summary>
internal abstract class PathProcess
{
    /// <summary>A log return of 1 as a fraction: 0.01 for a process in percent.</summary>
    public virtual double Unit => 1;

    public abstract PathWalker CreateWalker<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes>;

    /// <summary>A walker at the widest vectors that the processor has.</summary>
    public PathWalker CreateWalker() => Lanes.RunWidest(new Factory(this));

    private sealed class Factory(PathProcess process) : ILaneKernel<PathWalker>
    {
        public PathWalker Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes> => process.CreateWalker<TLanes>();
    }
}

/// <summary>
/// Walks a tile of log prices forward together. A path depends on the seed and its number alone: not on its neighbours, the vector
/// width, or the times at which it is observed.
/// </summary>
internal abstract class PathWalker() : TileWalker(Paths)
{
    /// <summary>The paths of a tile: enough to hide the latency of a step, and few enough to stay in the first-level cache.</summary>
    public const int Paths = 256;

    /// <summary>Moves on to a time that is not before the last one, and writes each path's log return since the start.</summary>
    /// <exception cref="InputException">A path has left the range in which the process is defined.</exception>
    public abstract void Observe(double time, Span<double> logReturns);

    /// <summary>
    /// Like <see cref="Observe"/>, for a payoff of this time alone: the returns do not depend on earlier looks, and need not join them.
    /// </summary>
    public virtual void ObserveAlone(double time, Span<double> logReturns) => Observe(time, logReturns);

    /// <summary>Each path's yearly volatility around the last observation. Only a continuous process has one.</summary>
    public virtual void ReadVolatilities(Span<double> volatilities) => throw new NotSupportedException();

    /// <summary>Each path's own discount factor at the last observation, over that of the curve. It is 1 where rates are certain.</summary>
    public virtual void ReadDiscounts(Span<double> ratios) => ratios.Fill(1);
}
