using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Models.Curves;

/// <summary>The changes of zero rates from one curve of a history to the next, each over the root of its years.</summary>
internal sealed class ZeroRateMoves
{
    public const int FewestMoves = 20;

    private readonly (DiscountCurve Curve, double Shortest)[] _curves;
    private readonly double[] _steps;

    /// <exception cref="InputException">There are too few curves.</exception>
    public ZeroRateMoves(YieldCurves curves, Range rows, string remedy, CancellationToken cancellation)
    {
        var (start, count) = (rows.Start.Value, rows.End.Value - rows.Start.Value);
        if (count <= FewestMoves)
        {
            throw new InputException(
                $"Volatilities need a history of over {FewestMoves} curves, and there {(count == 1 ? "is" : "are")} {count}. {remedy}");
        }

        _curves = new (DiscountCurve, double)[count];
        for (var row = 0; row < count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            _curves[row] = (curves.CurveAt(start + row), curves.QuotesAt(start + row)[0].Maturity);
        }

        _steps = SeriesClock.Of(curves.Times.AsSpan(start, count)).Steps;
        (Count, From) = (count - 1, curves.Times[start]);
        Maturities = [.. curves.Maturities.Where(maturity => Moves(maturity).Count(double.IsFinite) >= Math.Max(FewestMoves, Count / 2))];
    }

    public int Count { get; }

    public DateTime From { get; }

    /// <summary>The file's maturities that most of the curves reach.</summary>
    public IReadOnlyList<double> Maturities { get; }

    /// <exception cref="InputException">Too few curves reach the maturity.</exception>
    public double Volatility(double maturity) => Pairs(maturity, maturity).Select(pair => pair.First).StandardDeviation();

    public double Correlation(double first, double second)
    {
        var pairs = Pairs(first, second);
        return MathNet.Numerics.Statistics.Correlation.Pearson(pairs.Select(pair => pair.First), pairs.Select(pair => pair.Second));
    }

    private List<(double First, double Second)> Pairs(double first, double second) =>
        Moves(first).Zip(Moves(second)).Where(pair => double.IsFinite(pair.First + pair.Second)).ToList() is { Count: >= FewestMoves } pairs
            ? pairs
            : throw new InputException($"Under {FewestMoves} pairs of curves reach both {Text.Of(first)} and {Text.Of(second)} years.");

    // A rate beyond a curve's quotes would only repeat another.
    private IEnumerable<double> Moves(double maturity)
    {
        double[] rates =
        [
            .. _curves.Select(
                own => maturity >= own.Shortest && maturity <= own.Curve.LastMaturity ? own.Curve.Zero(maturity) : double.NaN),
        ];
        return _steps.Select((step, row) => (rates[row + 1] - rates[row]) / Math.Sqrt(step));
    }
}
