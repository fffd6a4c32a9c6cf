using System.Numerics.Tensors;
using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Models.HiddenMarkov.Networks;

/// <summary>
/// One start of generalised EM. The M-step has no closed form, so each E-step is followed by one step up the gradient of eq. 11.
/// That step is scaled by the information of the complete data, corrected by the last steps (Lange, 1995), and shortened
/// until the likelihood, less the weight decay, rises.
/// </summary>
internal sealed class GemSearch(NetworkLayout layout, EmLimits limits, double[] start) : ILaneSearch<INetworkKernel>
{
    private const double SufficientShare = 1e-4;
    private const double LongestMove = 2;
    private const double Shortening = 0.3;
    private const int MostShortenings = 12;
    private const int StepsPerCycle = 3;

    // What one observation tells about the logit of the degrees of freedom, a gate's weight and a tanh unit's, roughly.
    private const double NuInformation = 0.02;
    private const double GateInformation = 0.05;
    private const double UnitInformation = 0.03;

    private readonly LimitedMemory _memory = new(layout.Length);
    private readonly double[] _point = [.. start];
    private readonly double[] _gradient = new double[layout.Length];
    private readonly double[] _bestGradient = new double[layout.Length];
    private readonly double[] _direction = new double[layout.Length];
    private readonly double[] _variances = new double[layout.Length];
    private double _objective = double.NegativeInfinity;
    private double _cycleObjective = double.NegativeInfinity;
    private double _slope;
    private double _stride;
    private int _steps;
    private int _shortenings;

    public ReadOnlySpan<double> Point => _point;

    /// <summary>The last point accepted, to which <see cref="LogLikelihood"/> and <see cref="Occupancy"/> belong.</summary>
    public double[] Best { get; } = [.. start];

    public double LogLikelihood { get; private set; } = double.NegativeInfinity;

    public double[] Occupancy { get; } = new double[layout.Experts.Length];

    public int Iterations { get; private set; }

    public EmStop? Stop { get; private set; }

    public void Advance(INetworkKernel kernel, int lane)
    {
        var objective = kernel.LogLikelihood(lane);
        for (var entry = 0; entry < _point.Length; entry++)
        {
            objective -= 0.5 * layout.Decay[entry] * _point[entry] * _point[entry];
            _gradient[entry] = layout.IsHeld[entry] ? 0 : kernel.Gradient(lane, entry) - (layout.Decay[entry] * _point[entry]);
        }

        var isFinite = double.IsFinite(objective) && Array.TrueForAll(_gradient, double.IsFinite);
        if (isFinite && objective >= _objective + (SufficientShare * _stride * _slope))
        {
            Accept(kernel, lane, objective);
        }
        else
        {
            Shorten();
        }

        TensorPrimitives.MultiplyAdd(_direction, _stride, Best, _point);
        if (++Iterations >= limits.Iterations)
        {
            Stop ??= EmStop.IterationCap;
        }
    }

    private void Accept(INetworkKernel kernel, int lane, double objective)
    {
        if (_steps > 0)
        {
            _memory.Record(Best, _point, _bestGradient, _gradient);
        }

        _point.CopyTo(Best, 0);
        _gradient.CopyTo(_bestGradient, 0);
        (_objective, LogLikelihood) = (objective, kernel.LogLikelihood(lane));
        for (var expert = 0; expert < Occupancy.Length; expert++)
        {
            Occupancy[expert] = kernel.Occupancy(lane, expert);
        }

        if (_steps++ % StepsPerCycle == 0)
        {
            Stop = objective - _cycleObjective < limits.Tolerance ? EmStop.Converged : null;
            _cycleObjective = objective;
        }

        Aim();
    }

    private void Shorten()
    {
        _stride *= Shortening;
        if (_steps == 0)
        {
            Stop = EmStop.LikelihoodFell;
        }
        else if (++_shortenings >= MostShortenings)
        {
            // Where even the plain gradient leads nowhere higher, the peak is reached to rounding.
            Stop = _memory.IsEmpty ? EmStop.Converged : null;
            _memory.Clear();
            Aim();
        }
    }

    private void Aim()
    {
        WriteInformation(_variances);
        for (var entry = 0; entry < _variances.Length; entry++)
        {
            _variances[entry] = layout.IsHeld[entry] ? 0 : 1 / (1 + _variances[entry] + layout.Decay[entry]);
        }

        _slope = _memory.Direct(_bestGradient, _variances, _direction);
        _stride = Math.Min(1, LongestMove / Math.Abs(TensorPrimitives.MaxMagnitude<double>(_direction)));
        _shortenings = 0;
    }

    /// <summary>The diagonal of the information, were the regimes known.</summary>
    private void WriteInformation(Span<double> information)
    {
        information[layout.Transition(0, 0)..].Fill(GateInformation * Occupancy.Sum());
        for (var expert = 0; expert < Occupancy.Length; expert++)
        {
            var (network, held) = (layout.Experts[expert], Occupancy[expert]);
            var ofMean = held / Math.Pow(layout.NoiseAt(Best, expert), 2);
            information[network.Offset..network.Output(0)].Fill(UnitInformation * ofMean);
            information[network.Output(0)..network.End].Fill(ofMean);
            information[layout.Noise(expert)] = 2 * held;
            if (layout.IsStudent)
            {
                information[layout.Nu(expert)] = NuInformation * held;
            }

            if (layout.Gate is null)
            {
                var row = information.Slice(layout.Transition(expert, 0), Occupancy.Length);
                layout.TransitionsAt(Best, expert, row);
                foreach (ref var chance in row)
                {
                    chance *= held * (1 - chance);
                }
            }
        }
    }
}
