using System.Collections.Immutable;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Models.WeightedPaths;

/// <summary>One scenario's cash flows that are not zero, by rising column. It is refilled for each scenario.</summary>
internal sealed class CashFlowRow(int width)
{
    public int[] Columns { get; } = new int[width];

    public double[] Values { get; } = new double[width];

    public int Count { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, double value)
    {
        var entry = Count;
        Columns[entry] = column;
        Values[entry] = value;
        Count = entry + (value != 0 ? 1 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Dot(double[] multipliers)
    {
        var (columns, values, count, sum) = (Columns, Values, Count, 0.0);
        for (var entry = 0; entry < count; entry++)
        {
            sum += multipliers[columns[entry]] * values[entry];
        }

        return sum;
    }
}

/// <summary>Weighted sums over scenarios of 1, of each cash flow and of each product of two. Those of blocks add.</summary>
/// <param name="Second">The lower triangle, row by row.</param>
internal sealed record Moments(
    double Weight,
    [property: JsonConverter(typeof(PackedColumnConverter<double>))] ImmutableArray<double> First,
    [property: JsonConverter(typeof(PackedColumnConverter<double>))] ImmutableArray<double> Second)
{
    public static Moments Sum(IEnumerable<(Moments Part, double Factor)> parts)
    {
        Builder? total = null;
        foreach (var (part, factor) in parts)
        {
            (total ??= new Builder(part.First.Length)).Add(part, factor);
        }

        return total!.Build();
    }

    public double Product(int row, int column) => Second[(Math.Max(row, column) * (Math.Max(row, column) + 1) / 2) + Math.Min(row, column)];

    public double Mean(int column) => First[column] / Weight;

    public double Covariance(int row, int column) => (Product(row, column) / Weight) - (Mean(row) * Mean(column));

    /// <summary>Not thread-safe.</summary>
    internal sealed class Builder(int width)
    {
        private readonly double[] _first = new double[width];
        private readonly double[] _second = new double[width * (width + 1) / 2];
        private double _weight;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(CashFlowRow row, double weight)
        {
            _weight += weight;
            ReadOnlySpan<int> columns = row.Columns.AsSpan(0, row.Count);
            ReadOnlySpan<double> values = row.Values.AsSpan(0, row.Count);
            for (var entry = 0; entry < columns.Length; entry++)
            {
                var weighted = weight * values[entry];
                var products = _second.AsSpan(columns[entry] * (columns[entry] + 1) / 2, columns[entry] + 1);
                _first[columns[entry]] += weighted;
                for (var other = 0; other <= entry; other++)
                {
                    products[columns[other]] += weighted * values[other];
                }
            }
        }

        public void Add(Moments part, double factor)
        {
            _weight += factor * part.Weight;
            TensorPrimitives.MultiplyAdd<double>(part.First.AsSpan(), factor, _first, _first);
            TensorPrimitives.MultiplyAdd<double>(part.Second.AsSpan(), factor, _second, _second);
        }

        public Moments Build() =>
            new(_weight, ImmutableCollectionsMarshal.AsImmutableArray(_first), ImmutableCollectionsMarshal.AsImmutableArray(_second));
    }
}
