using System.Runtime.CompilerServices;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>
/// Walks a tile of paths from event to event. Each path holds its next event, already drawn. A round lets that event happen
/// on the paths where it is due, and leaves the others untouched. Each stage is a short loop that the processor can overlap.
/// </summary>
internal sealed class EventWalker<TLanes>(EventProcess process) : PathWalker
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int MostEvents = 2_000_000;

    private readonly EventDynamics _model = process.Dynamics;
    private readonly double _rate = process.RatePerSecond;
    private readonly double _rise = Math.Exp(process.Dynamics.Jump);
    private readonly double _logMeanOverScale = process.Dynamics.Durations.LogMeanOverScale;
    private readonly LaneRandom<TLanes> _random = new(Vectors);
    private readonly LaneLags<TLanes> _psis = new(process.Dynamics.Start.Durations.Psis, process.Dynamics.Durations.Betas);
    private readonly LaneLags<TLanes> _inputs = new(process.Dynamics.Start.Durations.Inputs, process.Dynamics.Durations.Alphas);
    private readonly LaneLags<TLanes> _marks = new(process.Dynamics.Start.Marks.Marks, process.Dynamics.Marks.Alphas);
    private readonly LaneLags<TLanes> _logits = new(process.Dynamics.Start.Marks.Logits, process.Dynamics.Marks.Kappas);
    private readonly LaneLags<TLanes> _pis =
        new(Array.ConvertAll(process.Dynamics.Start.Marks.Logits, MarkModel.Probability), process.Dynamics.Marks.Betas);

    private readonly Path[] _paths = new Path[Vectors];

    /// <summary>The vectors that have a path whose event is due.</summary>
    private readonly int[] _due = new int[Vectors];
    private double _time;

    private static int Vectors => Paths / TLanes.Count;

    private bool IsLog => _model.Durations.Form == DurationForm.Log;

    public override void Restart(long seed, long firstPath)
    {
        _random.Restart(seed, firstPath);
        Array.ForEach([_psis, _inputs, _marks, _logits, _pis], lags => lags.Reset());
        Array.Clear(_paths);
        Span<TLanes> uniforms = stackalloc TLanes[Vectors];
        _random.FillUniform(uniforms);
        var start = _model.Start;
        var factor = MinimalMeasure.HazardFactor(_model.Jump, MarkModel.Probability(start.Marks.Logits[0]), 0);
        for (var index = 0; index < Paths; index++)
        {
            var (vector, lane) = Math.DivRem(index, TLanes.Count);
            var duration =
                _model.Durations.Duration(start.Durations.Psis[0], start.Age, -Math.Log(Lanes.Numbers(uniforms)[index]) / factor);
            Lanes.At(ref _paths[vector].Duration, lane) = duration;
            Lanes.At(ref _paths[vector].Input, lane) =
                _model.Durations.InputOf(Math.Max(duration, Math.Exp(-EventDynamics.LargestLogDuration)));
            Lanes.At(ref _paths[vector].NextTime, lane) = duration - start.Age;
        }
    }

    public override void Observe(double time, Span<double> logReturns)
    {
        _time = process.ClockTime(time);
        for (var (rounds, due) = (0, FindDue()); due > 0; due = FindDue())
        {
            if (++rounds > MostEvents)
            {
                throw new InputException(
                    $"A path has over {MostEvents} events before maturity: these parameters drive the durations toward zero. "
                    + "Try a larger jump.");
            }

            var vectors = _due.AsSpan(0, due);
            Jump(vectors);
            UpdateState(vectors);
            DrawHazards(vectors);
            DrawDurations(vectors);
        }

        for (var vector = 0; vector < Vectors; vector++)
        {
            var discounted = _paths[vector].LogPrice - (TLanes.Of(_rate) * _paths[vector].LastTime);
            Lanes.Numbers(new Span<TLanes>(ref discounted)).CopyTo(logReturns[(vector * TLanes.Count)..]);
        }
    }

    // The paper discounts only up to the last jump.
    public override void ReadDiscounts(Span<double> ratios)
    {
        for (var index = 0; index < Paths; index++)
        {
            ratios[index] = _rate == 0
                ? 1
                : Math.Exp(_rate * (_time - Lanes.At(ref _paths[index / TLanes.Count].LastTime, index % TLanes.Count)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindDue()
    {
        var count = 0;
        for (var vector = 0; vector < _paths.Length; vector++)
        {
            _paths[vector].IsDue = TLanes.LessThan(_paths[vector].NextTime, TLanes.Of(_time));
            _due[count] = vector;
            count += TLanes.Any(_paths[vector].IsDue) ? 1 : 0;
        }

        return count;
    }

    /// <summary>Draws the direction with the probability q, and moves the price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Jump(ReadOnlySpan<int> vectors)
    {
        var (fall, spread) = (TLanes.Of(1 / _rise), TLanes.Of(_rise - (1 / _rise)));
        foreach (var vector in vectors)
        {
            ref var path = ref _paths[vector];
            var uniform = _random.NextUniform(vector, path.IsDue);
            path.Accrual = _rate == 0 ? TLanes.Of(1) : LaneMath.ExpInRange(LaneMath.Clamp(TLanes.Of(_rate) * path.Duration, -300, 300));
            var isUp = TLanes.LessThan(TLanes.MultiplyAdd(uniform, spread, fall), path.Accrual);
            var moved = path.LogPrice + TLanes.Select(isUp, TLanes.Of(_model.Jump), TLanes.Of(-_model.Jump));
            path.LogPrice = TLanes.Select(path.IsDue, moved, path.LogPrice);
            path.LastTime = TLanes.Select(path.IsDue, path.NextTime, path.LastTime);
            _marks.Push(vector, path.IsDue, TLanes.Select(isUp, TLanes.Of(1), TLanes.Of(0)));
        }
    }

    /// <summary>Feeds the duration, as the measure has stretched it, into psi, and the direction into the logit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateState(ReadOnlySpan<int> vectors)
    {
        foreach (var vector in vectors)
        {
            var isDue = _paths[vector].IsDue;
            _inputs.Push(vector, isDue, _paths[vector].Input);
            _psis.Push(vector, isDue, _psis.AddTo(_inputs.AddTo(TLanes.Of(_model.Durations.Omega), vector), vector));
            var logit = _logits.AddTo(_pis.AddTo(_marks.AddTo(TLanes.Of(_model.Marks.Omega), vector), vector), vector);
            _logits.Push(vector, isDue, LaneMath.Clamp(logit, -EventDynamics.LargestLogit, EventDynamics.LargestLogit));
        }

        UpdateProbabilities(vectors);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateProbabilities(ReadOnlySpan<int> vectors)
    {
        foreach (var vector in vectors)
        {
            _pis.Push(vector, _paths[vector].IsDue, TLanes.Of(1) / (TLanes.Of(1) + LaneMath.ExpInRange(-_logits.Newest(vector))));
        }
    }

    /// <summary>E / I: a unit exponential over the hazard factor. A common factor exp(-A) cancels from both discounted returns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawHazards(ReadOnlySpan<int> vectors)
    {
        var squaredSpread = TLanes.Of(Math.Pow(_rise - (1 / _rise), 2));
        foreach (var vector in vectors)
        {
            ref var path = ref _paths[vector];
            var exponential = -LaneMath.LogOfPositive(_random.NextUniform(vector, path.IsDue));
            var up = _pis.Newest(vector);
            var down = TLanes.Of(1) - up;
            var rise = TLanes.Of(_rise) - path.Accrual;
            var fall = TLanes.Of(1 / _rise) - path.Accrual;
            path.Hazard = exponential * ((up * rise * rise) + (down * fall * fall)) / (up * down * squaredSpread);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawDurations(ReadOnlySpan<int> vectors)
    {
        var inverseShape = TLanes.Of(1 / _model.Durations.Shape);
        foreach (var vector in vectors)
        {
            _paths[vector].Hazard =
                TLanes.MultiplyAdd(LaneMath.LogOfPositive(_paths[vector].Hazard), inverseShape, TLanes.Of(-_logMeanOverScale));
        }

        Schedule(vectors);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Schedule(ReadOnlySpan<int> vectors)
    {
        foreach (var vector in vectors)
        {
            ref var path = ref _paths[vector];
            var psi = _psis.Newest(vector);
            var exponent = LaneMath.Clamp(
                IsLog ? psi + path.Hazard : path.Hazard, -EventDynamics.LargestLogDuration, EventDynamics.LargestLogDuration);
            var duration = LaneMath.ExpInRange(exponent) * (IsLog ? TLanes.Of(1) : psi);
            path.Input = TLanes.Select(path.IsDue, IsLog ? exponent : duration, path.Input);
            path.Duration = TLanes.Select(path.IsDue, duration, path.Duration);
            path.NextTime = TLanes.Select(path.IsDue, path.NextTime + duration, path.NextTime);
        }
    }

    /// <summary>One vector of paths.</summary>
    private struct Path
    {
        public TLanes LogPrice;
        public TLanes LastTime;
        public TLanes NextTime;

        /// <summary>The running duration, and what it will feed into psi.</summary>
        public TLanes Duration;
        public TLanes Input;

        /// <summary>
        /// Passed between the stages of a round: the mask, exp(A), and the hazard and then the log of the noise that it gives.
        /// </summary>
        public TLanes IsDue;
        public TLanes Accrual;
        public TLanes Hazard;
    }
}
