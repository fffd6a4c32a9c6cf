using System.Numerics.Tensors;

namespace CalGrid.Numerics.Models.MarkovChain;

/// <summary>Tilts weights on the next date's nodes until their mean is today's price: min over l of ln sum exp(a(y) + l (y - x)).</summary>
internal sealed class MartingaleRow(double[] nodes)
{
    private const int MostIterations = 100;
    private const double Accuracy = 1e-13;

    // Smaller probabilities are raised to this, which keeps their products from the slow arithmetic of subnormal numbers.
    private const double LeastLog = -200;

    private readonly double[] _moves = new double[nodes.Length];
    private readonly double[] _tilted = new double[nodes.Length];
    private readonly double[] _weights = new double[nodes.Length];

    // Neighbouring rows have like tilts, so each search starts from the last.
    private double _tilt;

    /// <summary>Writes exp(logs) over its sum, and gives the logarithm of that sum.</summary>
    public static double Exponentiate(ReadOnlySpan<double> logs, Span<double> shares)
    {
        var largest = TensorPrimitives.Max(logs);
        TensorPrimitives.Subtract(logs, largest, shares);
        TensorPrimitives.Max(shares, LeastLog, shares);
        TensorPrimitives.Exp(shares, shares);
        var sum = TensorPrimitives.Sum<double>(shares);
        TensorPrimitives.Multiply(shares, 1 / sum, shares);
        return largest + Math.Log(sum);
    }

    /// <summary>Writes the row of probabilities, and gives the minimum.</summary>
    public double Solve(double price, ReadOnlySpan<double> logs, Span<double> row)
    {
        var found = Array.BinarySearch(nodes, price);
        var (below, firstAbove) = found < 0 ? (~found, ~found) : (found, found + 1);
        if (below == 0 || firstAbove == nodes.Length)
        {
            // From an end node only staying there keeps the mean.
            row.Clear();
            row[found] = 1;
            return logs[found];
        }

        TensorPrimitives.Subtract(nodes, price, _moves);
        FindTilt(logs, below, firstAbove);
        TensorPrimitives.MultiplyAdd(_moves, _tilt, logs, _tilted);
        return Exponentiate(_tilted, row);
    }

    // Newton's method on the log of the mean rise over the mean fall, which is nearly straight in the tilt, inside a bracket.
    private void FindTilt(ReadOnlySpan<double> logs, int below, int firstAbove)
    {
        var (lower, upper) = (double.NegativeInfinity, double.PositiveInfinity);
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            TensorPrimitives.MultiplyAdd(_moves, _tilt, logs, _tilted);
            var (fall, rise) = (Side(0, below), Side(firstAbove, nodes.Length - firstAbove));
            var imbalance = rise.LogSize - fall.LogSize;
            var next = _tilt - (imbalance / (rise.Slope - fall.Slope));
            (lower, upper) = imbalance < 0 ? (_tilt, upper) : (lower, _tilt);

            // The step squares the error, so the last one need not be checked.
            if (imbalance * imbalance < Accuracy / 100 || next == _tilt)
            {
                _tilt = next;
                return;
            }

            _tilt =
                next > lower && next < upper && (iteration < 8 || iteration % 2 == 1 || double.IsInfinity(upper - lower))
                    ? next
                    : (lower + upper) / 2;
        }
    }

    private (double LogSize, double Slope) Side(int first, int count)
    {
        var weights = _weights.AsSpan(0, count);
        var moves = _moves.AsSpan(first, count);
        var logSum = Exponentiate(_tilted.AsSpan(first, count), weights);
        TensorPrimitives.Multiply(weights, moves, weights);
        var mean = TensorPrimitives.Sum<double>(weights);
        return (logSum + Math.Log(Math.Abs(mean)), TensorPrimitives.Dot<double>(weights, moves) / mean);
    }
}
