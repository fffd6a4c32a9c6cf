using System.Runtime.CompilerServices;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>
/// Varadhan and Roland's squared extrapolation (SQUAREM) from three successive EM points. It works on log noise levels and on
/// the square roots of probabilities, so every point that it proposes is a valid model.
/// </summary>
internal sealed class Extrapolation(ExpertLayout layout)
{
    private const double LimitFactor = 4;

    private readonly double[] _origin = new double[layout.Length];
    private readonly double[] _velocity = new double[layout.Length];
    private readonly double[] _acceleration = new double[layout.Length];
    private double _stepLimit = 1;
    private bool _wasLimited;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(ReadOnlySpan<double> first, ReadOnlySpan<double> second, ReadOnlySpan<double> third, Span<double> proposal)
    {
        var speed = 0.0;
        var curvature = 0.0;
        for (var index = 0; index < _origin.Length; index++)
        {
            var middle = Transform(second, index);
            _origin[index] = Transform(first, index);
            _velocity[index] = middle - _origin[index];
            _acceleration[index] = Transform(third, index) - middle - _velocity[index];
            speed += _velocity[index] * _velocity[index];
            curvature += _acceleration[index] * _acceleration[index];
        }

        // A step of 1 lands on the third point, which is plain EM.
        var step = curvature > 0 ? Math.Clamp(Math.Sqrt(speed / curvature), 1, _stepLimit) : 1;
        _wasLimited = step == _stepLimit;
        for (var index = 0; index < _origin.Length; index++)
        {
            proposal[index] = _origin[index] + (2 * step * _velocity[index]) + (step * step * _acceleration[index]);
        }

        Restore(proposal);
    }

    /// <summary>Lengthens the longest step allowed after a success, and shortens it after a failure.</summary>
    public void Report(bool accepted)
    {
        if (_wasLimited)
        {
            _stepLimit = accepted ? _stepLimit * LimitFactor : Math.Max(1, _stepLimit / LimitFactor);
        }
    }

    private double Transform(ReadOnlySpan<double> point, int index) =>
        index < layout.Noise(0) ? point[index]
        : index < layout.Transition(0, 0) ? Math.Log(point[index])
        : Math.Sqrt(point[index]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Restore(Span<double> point)
    {
        foreach (ref var noise in point.Slice(layout.Noise(0), layout.Experts))
        {
            noise = Math.Max(Math.Exp(noise), ExpertLayout.NoiseFloor);
        }

        for (var from = 0; from <= layout.Experts; from++)
        {
            var row = point.Slice(layout.Transition(from, 0), layout.Experts);
            var total = 0.0;
            foreach (ref var probability in row)
            {
                probability = Math.Max(probability * probability, ExpertLayout.ProbabilityFloor);
                total += probability;
            }

            foreach (ref var probability in row)
            {
                probability /= total;
            }
        }
    }
}
