using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>
/// A process in whole steps, put on a clock of years. Inside a step it is a Brownian bridge of a given yearly volatility.
/// </summary>
internal sealed class BridgedProcess(PathProcess steps, ReturnScale scale, double volatility) : PathProcess
{
    public override PathWalker CreateWalker<TLanes>() => new Walker(steps.CreateWalker<TLanes>(), scale, volatility);

    private sealed class Walker(PathWalker steps, ReturnScale scale, double volatility) : PathWalker
    {
        // Years times the steps of a year miss a whole number by rounding.
        private const double NegligibleFraction = 1e-6;

        // The log returns at the last time observed, and at the end of its step, in the unit of the process.
        private readonly double[] _now = new double[Paths];
        private readonly double[] _end = new double[Paths];
        private PathRandom[] _randoms = [];
        private double _time;
        private double _step;

        public override void Restart(long seed, long firstPath)
        {
            steps.Restart(seed, firstPath);
            _randoms = [.. Enumerable.Range(0, Paths).Select(path => new PathRandom(~seed, firstPath + path))];
            (_time, _step) = (0, 0);
        }

        public override void Observe(double time, Span<double> logReturns)
        {
            var target = time * scale.StepsPerYear;
            var step = Math.Max(1, Math.Ceiling(target - NegligibleFraction));
            if (step > _step)
            {
                steps.Observe(step - 1, _now);
                steps.Observe(step, _end);
                (_time, _step) = (step - 1, step);
            }

            var share = _step - target < NegligibleFraction ? 1 : (target - _time) / (_step - _time);
            var deviation = volatility / scale.Fraction * Math.Sqrt((target - _time) * (1 - share) / scale.StepsPerYear);
            for (var path = 0; path < Paths; path++)
            {
                _now[path] = share == 1 ? _end[path] : double.Lerp(_now[path], _end[path], share) + (deviation * _randoms[path].Normal());
                logReturns[path] = scale.Fraction * _now[path];
            }

            _time = target;
        }
    }
}
