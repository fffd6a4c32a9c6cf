using System.Runtime.CompilerServices;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Simd;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.HiddenMarkov.Networks;

/// <summary>One expert over a block of steps, with one start in each lane: its emissions, and its part of the gradient of eq. 11.</summary>
internal sealed class LaneExpert<TLanes>(NetworkLayout layout, int expert, LaneBuffer<TLanes> features)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int Steps = LaneNetwork<TLanes>.Steps;

    private readonly LaneNetwork<TLanes> _network = new(layout.Experts[expert], features);
    private readonly LaneBuffer<TLanes> _residuals = new(Steps);
    private readonly LaneBuffer<TLanes> _logKernels = new(Steps);
    private TLanes _precision;
    private TLanes _logHeight;
    private TLanes _noiseSlope;
    private TLanes _nu;
    private TLanes _nuSlope;
    private TLanes _heightByNu;

    public void Load(int lane, ReadOnlySpan<double> point)
    {
        var noise = layout.NoiseAt(point, expert);
        Lanes.At(ref _precision, lane) = 1 / noise;
        Lanes.At(ref _noiseSlope, lane) = 1 - (ExpertLayout.NoiseFloor / noise);
        Lanes.At(ref _logHeight, lane) = -Math.Log(noise) - Constants.LogSqrt2Pi;
        if (layout.IsStudent)
        {
            var (nu, slope) = layout.NuAt(point, expert);
            var peak = new StudentShocks(nu).At(0, noise * noise);
            Lanes.At(ref _nu, lane) = nu;
            Lanes.At(ref _nuSlope, lane) = slope;
            Lanes.At(ref _logHeight, lane) = peak.LogDensity;
            Lanes.At(ref _heightByNu, lane) = peak.ByFirst;
        }
    }

    /// <summary>Writes ln b of each step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(ReadOnlySpan<TLanes> point, ReadOnlySpan<TLanes> targets, Span<TLanes> logDensities)
    {
        var residuals = _residuals.Span;
        _network.Forward(point, residuals);
        for (var step = 0; step < Steps; step++)
        {
            var z = residuals[step] = (targets[step] - residuals[step]) * _precision;
            logDensities[step] = TLanes.MultiplyAdd(z * TLanes.Of(-0.5), z, _logHeight);
        }

        if (layout.IsStudent)
        {
            var logKernels = _logKernels.Span;
            var (spread, power) = (TLanes.Of(1) / (_nu - TLanes.Of(2)), (_nu + TLanes.Of(1)) * TLanes.Of(-0.5));
            for (var step = 0; step < Steps; step++)
            {
                logKernels[step] = LaneMath.LogOfPositive(TLanes.MultiplyAdd(residuals[step] * spread, residuals[step], TLanes.Of(1)));
                logDensities[step] = TLanes.MultiplyAdd(power, logKernels[step], _logHeight);
            }
        }
    }

    /// <summary>Adds the last block's gradient, with each step weighted by its gamma, and gives the sum of those.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TLanes Backward(ReadOnlySpan<TLanes> point, ReadOnlySpan<TLanes> gammas, Span<TLanes> gradient)
    {
        var residuals = _residuals.Span;
        var logKernels = _logKernels.Span;
        var isStudent = layout.IsStudent;
        var (held, squares, logs) = (TLanes.Of(0), TLanes.Of(0), TLanes.Of(0));
        for (var step = 0; step < Steps; step++)
        {
            // A t expert gives less weight to a return that lies far out.
            var z = residuals[step];
            var weight = isStudent ? gammas[step] * (_nu + TLanes.Of(1)) / TLanes.MultiplyAdd(z, z, _nu - TLanes.Of(2)) : gammas[step];
            held += gammas[step];
            squares = TLanes.MultiplyAdd(weight * z, z, squares);
            logs = TLanes.MultiplyAdd(gammas[step], logKernels[step], logs);
            residuals[step] = weight * z * _precision;
        }

        _network.Backward(point, residuals, gradient);
        gradient[layout.Noise(expert)] += (squares - held) * _noiseSlope;
        if (isStudent)
        {
            gradient[layout.Nu(expert)] += _nuSlope * ((held * _heightByNu) + (TLanes.Of(0.5) * ((squares / (_nu - TLanes.Of(2))) - logs)));
        }

        return held;
    }
}
