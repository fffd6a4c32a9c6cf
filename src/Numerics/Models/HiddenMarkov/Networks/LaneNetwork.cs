using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.HiddenMarkov.Networks;

/// <summary>
/// A network of one tanh layer over a block of steps, with one start in each lane. Every buffer is rows of <see cref="Steps"/> vectors.
/// </summary>
/// <param name="features">A row of ones, then a row for each input.</param>
internal sealed class LaneNetwork<TLanes>(NetworkShape shape, LaneBuffer<TLanes> features)
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>Few enough that the rows of a whole model stay in the first-level cache.</summary>
    public const int Steps = 32;

    private const int Quads = Steps / 4;

    // tanh is 1 to the last bit beyond this.
    private const double Saturation = 20;

    private readonly LaneBuffer<TLanes> _units = new(shape.Units * Steps);
    private readonly LaneBuffer<TLanes> _unitErrors = new(Steps);
    private readonly LaneBuffer<TLanes> _unitWeights = new(shape.Outputs);

    /// <summary>Writes a row for each output.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(ReadOnlySpan<TLanes> point, Span<TLanes> outputs)
    {
        var units = _units.Span;
        units.Clear();
        for (var unit = 0; unit < shape.Units; unit++)
        {
            AddWeighted(point.Slice(shape.Unit(unit), 1 + shape.Inputs), features.Span, units[(unit * Steps)..]);
        }

        foreach (ref var value in units)
        {
            var growth = LaneMath.ExpInRange(LaneMath.Clamp(value + value, -2 * Saturation, 2 * Saturation));
            value = (growth - TLanes.Of(1)) / (growth + TLanes.Of(1));
        }

        outputs[..(shape.Outputs * Steps)].Clear();
        for (var output = 0; output < shape.Outputs; output++)
        {
            AddWeighted(point.Slice(shape.Output(output), 1 + shape.Direct), features.Span, outputs[(output * Steps)..]);
            AddWeighted(point.Slice(shape.FromUnits(output), shape.Units), units, outputs[(output * Steps)..]);
        }
    }

    /// <summary>Backpropagation (eq. 13): adds to the gradient, given the derivatives by the outputs of the last forward pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(ReadOnlySpan<TLanes> point, Span<TLanes> errors, Span<TLanes> gradient)
    {
        for (var output = 0; output < shape.Outputs; output++)
        {
            AddProducts(features.Span, errors[(output * Steps)..], gradient.Slice(shape.Output(output), 1 + shape.Direct));
            AddProducts(_units.Span, errors[(output * Steps)..], gradient.Slice(shape.FromUnits(output), shape.Units));
        }

        var unitErrors = _unitErrors.Span;
        for (var unit = 0; unit < shape.Units; unit++)
        {
            for (var output = 0; output < shape.Outputs; output++)
            {
                _unitWeights.Span[output] = point[shape.FromUnits(output) + unit];
            }

            unitErrors.Clear();
            AddWeighted(_unitWeights.Span, errors, unitErrors);
            var values = _units.Span.Slice(unit * Steps, Steps);
            for (var step = 0; step < Steps; step++)
            {
                unitErrors[step] *= TLanes.MultiplyAdd(-values[step], values[step], TLanes.Of(1));
            }

            AddProducts(features.Span, unitErrors, gradient.Slice(shape.Unit(unit), 1 + shape.Inputs));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Unchecked<Quad<TLanes>> InQuads(Span<TLanes> rows) => new(MemoryMarshal.Cast<TLanes, Quad<TLanes>>(rows));

    /// <summary>Adds a weighted sum of rows to one row. Eight sums stay in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddWeighted(ReadOnlySpan<TLanes> weights, Span<TLanes> rows, Span<TLanes> sum)
    {
        var source = InQuads(rows);
        var target = InQuads(sum);
        for (nint quad = 0; quad < Quads; quad += 2)
        {
            var first = target[quad];
            var second = target[quad + 1];
            var at = quad;
            foreach (var weight in weights)
            {
                first.Add(source[at], weight);
                second.Add(source[at + 1], weight);
                at += Quads;
            }

            target[quad] = first;
            target[quad + 1] = second;
        }
    }

    /// <summary>Adds to each sum the inner product of its row with the errors. Loads set the pace, so two rows share each error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddProducts(Span<TLanes> rows, Span<TLanes> errors, Span<TLanes> sums)
    {
        var source = InQuads(rows);
        var factors = InQuads(errors);
        for (var row = 0; row < sums.Length; row += 2)
        {
            // An odd last row is paired with itself.
            var other = Math.Min(row + 1, sums.Length - 1);
            Quad<TLanes> first = default, second = default;
            for (nint quad = 0, at = row * Quads, otherAt = other * Quads; quad < Quads; quad++)
            {
                var factor = factors[quad];
                first.AddProducts(source[at + quad], factor);
                second.AddProducts(source[otherAt + quad], factor);
            }

            (sums[row], sums[other]) = (sums[row] + first.Sum(), sums[other] + second.Sum());
        }
    }
}
