using System.Numerics.Tensors;

namespace CalGrid.Numerics.Optimization;

/// <summary>The curvature that the last few steps of a climb have shown, by the two-loop recursion of limited-memory BFGS.</summary>
internal sealed class LimitedMemory(int size)
{
    private const int Depth = 12;

    private readonly List<Pair> _pairs = [];

    public bool IsEmpty => _pairs.Count == 0;

    public void Clear() => _pairs.Clear();

    /// <summary>Records a step and the gradients at its ends, unless the objective curves upward along it.</summary>
    public void Record(double[] from, double[] to, double[] gradientBefore, double[] gradientAfter)
    {
        var pair = new Pair(new double[size], new double[size]);
        if (_pairs.Count == Depth)
        {
            pair = _pairs[0];
            _pairs.RemoveAt(0);
        }

        TensorPrimitives.Subtract(to, from, pair.Step);
        TensorPrimitives.Subtract(gradientBefore, gradientAfter, pair.Fall);
        pair.Bend = Dot(pair.Step, pair.Fall);
        if (pair.Bend > 1e-14)
        {
            _pairs.Add(pair);
        }
    }

    /// <summary>Writes the quasi-Newton step uphill, and gives the slope along it.</summary>
    /// <param name="variances">A guess at the diagonal of the inverse curvature. An entry of 0 holds its coordinate.</param>
    public double Direct(double[] gradient, double[] variances, double[] direction)
    {
        Span<double> shares = stackalloc double[Depth];
        gradient.CopyTo(direction, 0);
        for (var index = _pairs.Count - 1; index >= 0; index--)
        {
            shares[index] = Dot(_pairs[index].Step, direction) / _pairs[index].Bend;
            TensorPrimitives.MultiplyAdd(_pairs[index].Fall, -shares[index], direction, direction);
        }

        TensorPrimitives.Multiply(direction, variances, direction);
        if (_pairs is [.., var last])
        {
            var expected = 0.0;
            for (var axis = 0; axis < size; axis++)
            {
                expected += last.Fall[axis] * last.Fall[axis] * variances[axis];
            }

            TensorPrimitives.Multiply(direction, last.Bend / expected, direction);
        }

        for (var index = 0; index < _pairs.Count; index++)
        {
            var correction = shares[index] - (Dot(_pairs[index].Fall, direction) / _pairs[index].Bend);
            TensorPrimitives.MultiplyAdd(_pairs[index].Step, correction, direction, direction);
        }

        return Dot(gradient, direction);
    }

    // Summed in order. The library's inner product rounds otherwise, and over a long climb a last bit can move a seeded fit.
    private static double Dot(double[] left, double[] right)
    {
        var sum = 0.0;
        for (var index = 0; index < left.Length; index++)
        {
            sum += left[index] * right[index];
        }

        return sum;
    }

    private sealed record Pair(double[] Step, double[] Fall)
    {
        public double Bend { get; set; }
    }
}
