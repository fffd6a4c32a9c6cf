using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.Levy.Options;

/// <summary>ln(price / forward) = correction t + size X, drawn exactly from each time observed to the next. The clock is years.</summary>
internal sealed class LevyProcess(ISampledLaw law, double size, double correction) : PathProcess
{
    public override PathWalker CreateWalker<TLanes>() => new Walker(law, size, correction);

    private sealed class Walker(ISampledLaw law, double size, double correction) : PathWalker
    {
        private readonly PathRandom[] _randoms = new PathRandom[Paths];
        private readonly double[] _logs = new double[Paths];
        private double _time;

        public override void Restart(long seed, long firstPath)
        {
            for (var path = 0; path < Paths; path++)
            {
                _randoms[path] = new PathRandom(seed, firstPath + path);
            }

            Array.Clear(_logs);
            _time = 0;
        }

        public override void Observe(double time, Span<double> logReturns)
        {
            var length = time - _time;
            for (var path = 0; path < Paths; path++)
            {
                logReturns[path] = _logs[path] += (correction * length) + (size * law.Draw(length, _randoms[path]));
            }

            _time = time;
        }
    }
}
