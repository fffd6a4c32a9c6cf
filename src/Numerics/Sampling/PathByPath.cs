namespace CalGrid.Numerics.Sampling;

/// <summary>A process whose paths are drawn one at a time, for a law that is too irregular for vector lanes.</summary>
/// <param name="start">Gives, for a seed and a path's number, its log return at each of some rising times.</param>
internal sealed class PathByPath(Func<long, long, Func<double, double>> start) : PathProcess
{
    public override PathWalker CreateWalker<TLanes>() => new Walker(start);

    private sealed class Walker(Func<long, long, Func<double, double>> start) : PathWalker
    {
        private Func<double, double>[] _paths = [];

        public override void Restart(long seed, long firstPath) =>
            _paths = [.. Enumerable.Range(0, Paths).Select(path => start(seed, firstPath + path))];

        public override void Observe(double time, Span<double> logReturns)
        {
            for (var path = 0; path < Paths; path++)
            {
                logReturns[path] = _paths[path](time);
            }
        }
    }
}
