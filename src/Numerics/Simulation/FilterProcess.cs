using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Simulation;

/// <summary>
/// Paths of any density model, one by one: each step is drawn from the filter's forecast and fed back to it.
/// Exogenous inputs keep their last values.
/// </summary>
internal sealed class FilterProcess(IDensityFilter start, double unit) : PathProcess
{
    public override double Unit => unit;

    public override PathWalker CreateWalker<TLanes>() => new Walker(start);

    private record struct Walk(IDensityFilter Filter, PathRandom Random, double Total);

    private sealed class Walker(IDensityFilter start) : PathWalker
    {
        private readonly Walk[] _paths = new Walk[Paths];
        private int _steps;

        public override void Restart(long seed, long firstPath)
        {
            _steps = 0;
            for (var path = 0; path < Paths; path++)
            {
                _paths[path] = new Walk(start.Copy(), new PathRandom(seed, firstPath + path), 0);
            }
        }

        public override void Observe(double time, Span<double> logReturns)
        {
            var steps = double.IsInteger(time) ? (int)time : throw new InputException("This model moves in whole steps only.");
            for (var path = 0; path < Paths; path++)
            {
                ref var walk = ref _paths[path];
                for (var step = _steps; step < steps; step++)
                {
                    var value = walk.Filter.Draw(walk.Random);
                    walk.Filter.Observe(value);
                    walk.Total += value;
                }

                logReturns[path] = walk.Total;
            }

            _steps = steps;
        }
    }
}
