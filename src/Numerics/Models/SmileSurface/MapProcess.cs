using System.Collections.Concurrent;
using System.Numerics.Tensors;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;
using CalGrid.Numerics.Simulation.Exotics;

namespace CalGrid.Numerics.Models.SmileSurface;

/// <summary>Exact paths: W is drawn from each time observed to the next, and s is applied to it. The clock is years.</summary>
internal sealed class MapProcess(AnchoredMap model, double spot) : PathProcess
{
    private const int Nodes = 2048;
    private const double Deviations = 8;

    private readonly AnchoredMap _model = model;
    private readonly double _start = model.StartAt(spot);
    private readonly ConcurrentDictionary<double, double[]> _tables = [];

    public static ExoticPaths PathsOf(AnchoredMap model, ForwardCurve market) => new(
        (scenario, _, factor) => new MapProcess((AnchoredMap)model.Scaled(factor), scenario.Spot),
        PathClock.OfDiffusion,
        model.VolatilityAt(market.Spot))
    {
        DependsOnSpot = true,
    };

    public override PathWalker CreateWalker<TLanes>() => new Walker<TLanes>(this);

    // s over its starting value, on even nodes of W within reach at a time.
    private double[] SharesAt(double clock) => _tables.GetOrAdd(clock, _ =>
    {
        var (curve, reach) = (_model.Map.At(clock), Deviations * Math.Sqrt(clock));
        var motions = MathNet.Numerics.Generate.LinearSpaced(Nodes, _start - reach, _start + reach);
        return Array.ConvertAll(motions, motion => curve.Value(motion) * _model.Anchor / spot);
    });

    private sealed class Walker<TLanes>(MapProcess process) : PathWalker
        where TLanes : unmanaged, ILanes<TLanes>
    {
        private readonly PriceMap _map = process._model.Map;
        private readonly LaneRandom<TLanes> _random = new(Paths / TLanes.Count);
        private readonly LaneBuffer<TLanes> _normals = new(Paths / TLanes.Count);
        private readonly LaneBuffer<TLanes> _uniforms = new(Paths / TLanes.Count);
        private readonly double[] _motions = new double[Paths];
        private readonly double[] _laterLogs = new double[Paths];
        private readonly double[] _volatilities = new double[Paths];
        private double _clock;

        public override void Restart(long seed, long firstPath)
        {
            _random.Restart(seed, firstPath);
            Array.Fill(_motions, process._start);
            Array.Clear(_laterLogs);
            _clock = 0;
        }

        public override void Observe(double time, Span<double> logReturns)
        {
            var clock = process._model.ClockAt(time);
            var mapped = Math.Min(clock, _map.Horizon);
            Move(Math.Max(mapped - _clock, 0));
            if (double.IsFinite(_map.Horizon))
            {
                // These numbers are drawn before the horizon too, so that scenarios with other clocks stay in step.
                _random.FillNormal(_normals.Span);
                var deviation = _map.LaterVolatility * Math.Sqrt(Math.Max(clock - Math.Max(_clock, _map.Horizon), 0));
                TensorPrimitives.MultiplyAdd<double>(Lanes.Numbers(_normals.Span), deviation, _laterLogs, _laterLogs);
                TensorPrimitives.Subtract(_laterLogs, deviation * deviation / 2, _laterLogs);
            }

            _clock = clock;
            Read(mapped, logReturns);
            TensorPrimitives.Log(logReturns, logReturns);
            TensorPrimitives.Add(logReturns, _laterLogs, logReturns);
        }

        public override void ReadVolatilities(Span<double> volatilities)
        {
            _volatilities.CopyTo(volatilities);
            if (_clock > _map.Horizon)
            {
                volatilities.Fill(process._model.Speed * _map.LaterVolatility);
            }
        }

        // A Brownian bridge touches the floor with probability exp(-2 y0 y1 / length). A path that has is put on the floor for good.
        private void Move(double length)
        {
            _random.FillNormal(_normals.Span);
            var normals = Lanes.Numbers(_normals.Span);
            var (floor, root) = (_map.Floor, Math.Sqrt(length));
            if (!double.IsFinite(floor))
            {
                TensorPrimitives.MultiplyAdd<double>(normals, root, _motions, _motions);
                return;
            }

            _random.FillUniform(_uniforms.Span);
            var uniforms = Lanes.Numbers(_uniforms.Span);
            for (var path = 0; path < Paths; path++)
            {
                var next = _motions[path] + (root * normals[path]);
                var exponent = 2 * (_motions[path] - floor) * (next - floor) / length;
                _motions[path] = exponent < 40 && uniforms[path] < Math.Exp(-exponent) ? floor : next;
            }
        }

        private void Read(double clock, Span<double> shares)
        {
            var table = process.SharesAt(clock);
            var density = (Nodes - 1) / (2 * Deviations * Math.Sqrt(clock));
            var (floor, speed) = (_map.Floor, process._model.Speed);
            for (var path = 0; path < Paths; path++)
            {
                var place = double.MinNative(
                    double.MaxNative(((_motions[path] - process._start) * density) + ((Nodes - 1) / 2.0), 0),
                    Nodes - 1.001);
                var node = (int)place;
                var share = table[node] + ((place - node) * (table[node + 1] - table[node]));
                shares[path] = _motions[path] > floor ? double.MaxNative(share, 1e-100) : 1e-100;
                _volatilities[path] = speed * density * (table[node + 1] - table[node]) / double.MaxNative(share, 1e-3);
            }
        }
    }
}
