using System.Collections.Concurrent;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Equations;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Simulation.Exotics;

/// <summary>
/// Euler steps in ln(price / forward), which keep the mean of the price exact. The clock is years. Steps end on the times
/// observed, so a path depends on them.
/// </summary>
internal sealed class DiffusionProcess(Diffusion diffusion, ForwardCurve market, double maturity) : PathProcess
{
    private const int Nodes = 1024;
    private const int FewestSteps = 64;
    private const int MostSteps = 512;

    private readonly double _lowest = -diffusion.Reach(market, maturity, -1);
    private readonly double _highest = diffusion.Reach(market, maturity, 1);
    private readonly ConcurrentDictionary<double, double[]> _tables = [];

    private double LongestStep => maturity / Math.Clamp(maturity * Maturity.DaysPerYear / 2, FewestSteps, MostSteps);

    private double Spacing => Math.Max(_highest - _lowest, 1e-12) / (Nodes - 1);

    public static ExoticPaths PathsOf(Diffusion diffusion, ForwardCurve market) => new(
        (scenario, maturity, factor) => new DiffusionProcess(diffusion.Scaled(factor), scenario, maturity),
        PathClock.OfDiffusion,
        diffusion.At(market.Spot, 0, market))
    {
        DependsOnSpot = diffusion is not PowerDiffusion { Alpha: 1 },
    };

    public override PathWalker CreateWalker<TLanes>() => new Walker<TLanes>(this);

    private double[] VolatilitiesAt(double time) => _tables.GetOrAdd(time, _ =>
    {
        double[] levels = [.. Enumerable.Range(0, Nodes).Select(node => market.Forward(time) * Math.Exp(_lowest + (node * Spacing)))];
        var volatilities = new double[Nodes];
        diffusion.Along(time, levels, market, volatilities);
        return volatilities;
    });

    private sealed class Walker<TLanes>(DiffusionProcess process) : PathWalker
        where TLanes : unmanaged, ILanes<TLanes>
    {
        private readonly LaneRandom<TLanes> _random = new(Paths / TLanes.Count);
        private readonly LaneBuffer<TLanes> _normals = new(Paths / TLanes.Count);
        private readonly double[] _logs = new double[Paths];
        private readonly double[] _volatilities = new double[Paths];
        private double _time;

        public override void Restart(long seed, long firstPath)
        {
            _random.Restart(seed, firstPath);
            Array.Clear(_logs);
            _time = 0;
        }

        public override void Observe(double time, Span<double> logReturns)
        {
            var steps = (int)Math.Max(Math.Round((time - _time) / process.LongestStep), 1);
            for (var step = 0; step < steps; step++)
            {
                Step(process.VolatilitiesAt(double.Lerp(_time, time, (step + 0.5) / steps)), Math.Sqrt((time - _time) / steps));
            }

            _time = time;
            _logs.CopyTo(logReturns);
        }

        public override void ReadVolatilities(Span<double> volatilities) => _volatilities.CopyTo(volatilities);

        private void Step(double[] volatilities, double rootOfLength)
        {
            _random.FillNormal(_normals.Span);
            var normals = Lanes.Numbers(_normals.Span);
            var (lowest, density) = (process._lowest, 1 / process.Spacing);
            for (var path = 0; path < _logs.Length; path++)
            {
                var place = double.MinNative(double.MaxNative((_logs[path] - lowest) * density, 0), Nodes - 1.001);
                var node = (int)place;
                _volatilities[path] = volatilities[node] + ((place - node) * (volatilities[node + 1] - volatilities[node]));
                var deviation = rootOfLength * _volatilities[path];
                _logs[path] += deviation * (normals[path] - (deviation / 2));
            }
        }
    }
}
