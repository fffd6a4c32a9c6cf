using System.Runtime.CompilerServices;
using CalGrid.Numerics.Simd;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.HiddenMarkov.Kernel;

/// <summary>The recursions of section 2.4, with alpha scaled to sum to one at each step and beta scaled to match.</summary>
internal sealed class ForwardBackward<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly ExpertLayout _layout;
    private readonly int _quads;
    private readonly int _width;
    private readonly LaneBuffer<TLanes> _transition;
    private readonly LaneBuffer<TLanes> _transposed;
    private readonly LaneBuffer<TLanes> _initial;

    // A row for each step: b, which the forward pass divides by the step's likelihood; and the scaled alpha.
    private readonly LaneBuffer<TLanes> _emissions;
    private readonly LaneBuffer<TLanes> _filtered;

    // What the recursions carry from one step to the next: g of eq. 14; and b * beta of the step after.
    private readonly LaneBuffer<TLanes> _predicted;
    private readonly LaneBuffer<TLanes> _future;
    private readonly LaneBuffer<TLanes> _scratch;

    // The sum over time of xi, short of its constant factor a_ij.
    private readonly LaneBuffer<TLanes> _flows;

    // The likelihood is mantissa * 2^exponent: a running product, not a logarithm a step.
    private TLanes _mantissa;
    private TLanes _exponent;

    public ForwardBackward(ExpertLayout layout, LaneBuffer<TLanes> emissions, int quads, int blockSteps)
    {
        _layout = layout;
        _quads = quads;
        _width = quads * Quad<TLanes>.Size;
        _emissions = emissions;
        _filtered = new(emissions.Length);
        _transition = new(_width * _width);
        _transposed = new(_width * _width);
        _flows = new(_width * _width);
        _initial = new(_width);
        _predicted = new(_width);
        _future = new(_width);
        _scratch = new(_width);
        Posteriors = new(blockSteps * _width);
    }

    /// <summary>gamma (eq. 9): a row of experts for each step of the block that <see cref="Backward"/> last ran.</summary>
    public LaneBuffer<TLanes> Posteriors { get; }

    /// <summary>The log-likelihood of the emissions as given.</summary>
    public TLanes LogLikelihood => TLanes.Log(_mantissa) + (_exponent * TLanes.Of(Constants.Ln2));

    public TLanes ExpectedTransitions(int from, int to) => _flows.Span[(from * _width) + to] * _transition.Span[(from * _width) + to];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(int lane, ReadOnlySpan<double> point)
    {
        for (var from = 0; from < _layout.Experts; from++)
        {
            _initial[from, lane] = point[_layout.Initial(from)];
            for (var to = 0; to < _layout.Experts; to++)
            {
                _transition[(from * _width) + to, lane] = point[_layout.Transition(from, to)];
                _transposed[(to * _width) + from, lane] = point[_layout.Transition(from, to)];
            }
        }
    }

    public void Reset()
    {
        _initial.Span.CopyTo(_predicted.Span);
        _flows.Span.Clear();
        _mantissa = TLanes.Of(1);
        _exponent = TLanes.Of(0);
    }

    /// <summary>Eq. 7 over a block of steps; blocks must come in order.</summary>
    public void Forward(int start, int end)
    {
        if (_quads == 1)
        {
            Forward<OneQuad>(start, end);
        }
        else
        {
            Forward<AnyQuads>(start, end);
        }
    }

    /// <summary>Eqs. 8 to 10 over a block of steps; blocks must come in reverse order.</summary>
    public void Backward(int start, int end)
    {
        if (end * _width == _emissions.Length)
        {
            // beta is 1 at the last step, and no transition follows it.
            end--;
            _emissions.Span[^_width..].CopyTo(_future.Span);
            _filtered.Span[^_width..].CopyTo(Posteriors.Span[((end - start) * _width)..]);
        }

        if (_quads == 1)
        {
            Backward<OneQuad>(start, end);
        }
        else
        {
            Backward<AnyQuads>(start, end);
        }
    }

    /// <summary>Four entries of the product of a row vector and a square matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Quad<TLanes> Multiply(Unchecked<Quad<TLanes>> vector, Unchecked<Quad<TLanes>> matrix, nint column, nint quads)
    {
        Quad<TLanes> sum = default;
        for (nint quad = 0; quad < quads; quad++)
        {
            var row = (quad * Quad<TLanes>.Size * quads) + column;
            ref var entries = ref vector[quad];
            sum.Add(matrix[row], entries.First);
            sum.Add(matrix[row + quads], entries.Second);
            sum.Add(matrix[row + (2 * quads)], entries.Third);
            sum.Add(matrix[row + (3 * quads)], entries.Fourth);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward<TQuads>(nint start, nint end)
        where TQuads : struct, IQuadCount
    {
        var quads = TQuads.Of(_quads);
        var transition = _transition.UnsafeQuads;
        var emissions = _emissions.UnsafeQuads;
        var filtered = _filtered.UnsafeQuads;
        var predicted = _predicted.UnsafeQuads;
        var joint = _scratch.UnsafeQuads;
        var mantissa = _mantissa;
        var exponent = _exponent;
        for (var row = start * quads; row < end * quads; row += quads)
        {
            var likelihood = TLanes.Of(0);
            for (nint quad = 0; quad < quads; quad++)
            {
                var product = predicted[quad] * emissions[row + quad];
                joint[quad] = product;
                likelihood += product.Sum();
            }

            // The matrix product takes the unscaled alpha, so that it need not wait for the division.
            var scale = TLanes.Of(1) / likelihood;
            for (nint quad = 0; quad < quads; quad++)
            {
                predicted[quad] = Multiply(joint, transition, quad, quads) * scale;
                filtered[row + quad] = joint[quad] * scale;
                emissions[row + quad] *= scale;
            }

            mantissa = LaneMath.SplitExponent(mantissa * likelihood, out var gained);
            exponent += gained;
        }

        _mantissa = mantissa;
        _exponent = exponent;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward<TQuads>(nint start, nint end)
        where TQuads : struct, IQuadCount
    {
        var quads = TQuads.Of(_quads);
        var transposed = _transposed.UnsafeQuads;
        var emissions = _emissions.UnsafeQuads;
        var filtered = _filtered.UnsafeQuads;
        var posteriors = Posteriors.UnsafeQuads;
        var future = _future.UnsafeQuads;
        var beta = _scratch.UnsafeQuads;
        var flows = _flows.UnsafeQuads;
        for (var row = (end - 1) * quads; row >= start * quads; row -= quads)
        {
            for (nint quad = 0; quad < quads; quad++)
            {
                beta[quad] = Multiply(future, transposed, quad, quads);
                AddFlows(flows, filtered[row + quad], future, quad, quads);
            }

            for (nint quad = 0; quad < quads; quad++)
            {
                future[quad] = beta[quad] * emissions[row + quad];
                posteriors[row - (start * quads) + quad] = beta[quad] * filtered[row + quad];
            }
        }
    }

    /// <summary>Adds the outer product of four alphas and the future to their four rows of the flows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFlows(
        Unchecked<Quad<TLanes>> flows,
        in Quad<TLanes> alpha,
        Unchecked<Quad<TLanes>> future,
        nint quad,
        nint quads)
    {
        for (nint column = 0; column < quads; column++)
        {
            var row = (quad * Quad<TLanes>.Size * quads) + column;
            var next = future[column];
            flows[row].Add(next, alpha.First);
            flows[row + quads].Add(next, alpha.Second);
            flows[row + (2 * quads)].Add(next, alpha.Third);
            flows[row + (3 * quads)].Add(next, alpha.Fourth);
        }
    }
}
