using CalGrid.Numerics.Models.HiddenMarkov.Kernel;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>Why a start ended. Only the first is convergence.</summary>
internal enum EmStop
{
    Converged,
    IterationCap,

    /// <summary>A plain EM step lowered the likelihood, which exact arithmetic cannot do.</summary>
    LikelihoodFell,
}

/// <param name="Iterations">The most passes over the data for one start.</param>
/// <param name="Tolerance">A start has converged when a cycle of three passes gains less log-likelihood than this.</param>
internal sealed record EmLimits(int Iterations, double Tolerance);

/// <summary>
/// The path of one start. It goes in cycles of two EM steps and an extrapolation, which is kept only if it raises the
/// likelihood. It never looks at another lane, so its path does not depend on which starts run beside it.
/// </summary>
internal sealed class EmSearch(ExpertLayout layout, EmLimits limits, double[] start) : ILaneSearch<IEmKernel>
{
    // Rounding, and the floors, move a log-likelihood by less than this share of its size.
    private const double RoundingShare = 1e-9;

    private readonly Extrapolation _extrapolation = new(layout);
    private readonly double[] _point = [.. start];
    private readonly double[] _cycleOrigin = new double[layout.Length];
    private readonly double[] _secondStep = new double[layout.Length];
    private double _cycleLogLikelihood = double.NegativeInfinity;
    private Phase _phase;

    private enum Phase
    {
        Origin,
        FirstStep,
        Extrapolated,
    }

    public ReadOnlySpan<double> Point => _point;

    /// <summary>The last point accepted, to which <see cref="LogLikelihood"/> and <see cref="Occupancy"/> belong.</summary>
    public double[] Best { get; } = [.. start];

    public double LogLikelihood { get; private set; } = double.NegativeInfinity;

    /// <summary>The expected number of observations that each expert holds.</summary>
    public double[] Occupancy { get; } = new double[layout.Experts];

    public int Iterations { get; private set; }

    public EmStop? Stop { get; private set; }

    public void Advance(IEmKernel kernel, int lane)
    {
        var logLikelihood = kernel.LogLikelihood(lane);
        var allowance = _phase == Phase.Extrapolated ? 0 : RoundingShare * (1 + Math.Abs(logLikelihood));
        var accepted = double.IsFinite(logLikelihood) && logLikelihood + allowance >= LogLikelihood;
        if (accepted)
        {
            Accept(kernel, lane);
        }

        if (_phase == Phase.Extrapolated)
        {
            EndCycle(kernel, lane, accepted);
        }
        else if (!accepted)
        {
            Stop = EmStop.LikelihoodFell;
        }
        else if (_phase == Phase.Origin)
        {
            BeginCycle(kernel, lane);
        }
        else
        {
            kernel.ReadUpdate(lane, _secondStep);
            _extrapolation.Propose(_cycleOrigin, Best, _secondStep, _point);
            _phase = Phase.Extrapolated;
        }

        if (++Iterations >= limits.Iterations)
        {
            Stop ??= EmStop.IterationCap;
        }
    }

    private void Accept(IEmKernel kernel, int lane)
    {
        _point.CopyTo(Best, 0);
        LogLikelihood = kernel.LogLikelihood(lane);
        for (var expert = 0; expert < layout.Experts; expert++)
        {
            Occupancy[expert] = kernel.Moment(lane, expert, 0, 0);
        }
    }

    private void BeginCycle(IEmKernel kernel, int lane)
    {
        if (Math.Abs(LogLikelihood - _cycleLogLikelihood) < limits.Tolerance)
        {
            Stop = EmStop.Converged;
        }

        _cycleLogLikelihood = LogLikelihood;
        _point.CopyTo(_cycleOrigin, 0);
        kernel.ReadUpdate(lane, _point);
        _phase = Phase.FirstStep;
    }

    private void EndCycle(IEmKernel kernel, int lane, bool accepted)
    {
        _extrapolation.Report(accepted);
        if (accepted)
        {
            kernel.ReadUpdate(lane, _point);
        }
        else
        {
            _secondStep.CopyTo(_point, 0);
        }

        _phase = Phase.Origin;
    }
}
