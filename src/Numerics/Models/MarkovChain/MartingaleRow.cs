using System.Numerics.Tensors;
using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Models.MarkovChain;

/// <summary>Tilts weights on the next date's nodes until their mean is today's price: min over l of ln sum exp(a(y) + l (y - x)).</summary>
internal sealed class MartingaleRow(double[] nodes)
{
    // The last step is taken from an imbalance of this size, and squares it.
    private const double LastImbalance = 3e-8;

    private readonly double[] _moves = new double[nodes.Length];
    private readonly double[] _tilted = new double[nodes.Length];
    private readonly double[] _weights = new double[nodes.Length];

    // Neighbouring rows have like tilts, so each search starts from the last.
    private double _tilt;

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
        var imbalance = new Imbalance(this, logs, below, firstAbove);
        _tilt = BracketedNewton.Solve(imbalance, _tilt, double.NegativeInfinity, double.PositiveInfinity);
        TensorPrimitives.MultiplyAdd(_moves, _tilt, logs, _tilted);
        return LogSumExp.Shares(_tilted, row);
    }

    private (double LogSize, double Slope) Side(int first, int count)
    {
        var weights = _weights.AsSpan(0, count);
        var moves = _moves.AsSpan(first, count);
        var logSum = LogSumExp.Shares(_tilted.AsSpan(first, count), weights);
        TensorPrimitives.Multiply(weights, moves, weights);
        var mean = TensorPrimitives.Sum<double>(weights);
        return (logSum + Math.Log(Math.Abs(mean)), TensorPrimitives.Dot<double>(weights, moves) / mean);
    }

    /// <summary>The log of the mean rise over the mean fall, which is nearly straight in the tilt.</summary>
    private readonly ref struct Imbalance(MartingaleRow row, ReadOnlySpan<double> logs, int below, int firstAbove) : INewtonFunction
    {
        private readonly ReadOnlySpan<double> _logs = logs;

        public NewtonStep StepFrom(double point)
        {
            TensorPrimitives.MultiplyAdd(row._moves, point, _logs, row._tilted);
            var (fall, rise) = (row.Side(0, below), row.Side(firstAbove, row._moves.Length - firstAbove));
            var (imbalance, slope) = (rise.LogSize - fall.LogSize, rise.Slope - fall.Slope);
            return new(-imbalance / slope, imbalance < 0, LastImbalance / slope);
        }
    }
}
