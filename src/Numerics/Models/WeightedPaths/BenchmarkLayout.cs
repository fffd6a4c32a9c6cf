using System.Runtime.CompilerServices;
using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Pricing.Quotes;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Models.WeightedPaths;

/// <summary>
/// The columns of the cash flows, in forward units: the options, a forward at each expiry, and the martingale conditions.
/// Weights enforce only listed prices, so each condition lists one more at a price of zero: a forward that is bought at one expiry
/// if the price is then in a bucket, and sold at the next. The middle bucket is left out, since the forwards imply it.
/// </summary>
internal sealed class BenchmarkLayout
{
    // In a soft fit a condition is met to about this share of the deviation of the price.
    private const double ConditionTolerance = 0.003;

    // About the most that a payoff reaches.
    private const double ScaleInDeviations = 4;

    private readonly IReadOnlyList<Benchmark> _options;
    private readonly double[] _strikes;
    private readonly int[] _firstOfDate;
    private readonly int[] _firstCall;
    private readonly double[][] _edges;
    private readonly int _buckets;

    public BenchmarkLayout(IReadOnlyList<Benchmark> options, int buckets)
    {
        var smiles = options.GroupBy(option => option.Maturity).Select(smile => smile.ToList()).ToList();
        (_options, _buckets, _strikes) = (options, Math.Max(buckets, 1), [.. options.Select(option => option.Strike)]);
        Dates = [.. smiles.Select(smile => smile[0].Maturity)];
        _firstOfDate = [.. Enumerable.Range(0, Dates.Length + 1).Select(date => smiles.Take(date).Sum(smile => smile.Count))];
        _firstCall = [.. smiles.Zip(_firstOfDate, (smile, first) => first + smile.Count(option => option.Strike < 1))];
        double[] deviations = [.. smiles.Select(smile => Benchmark.AtTheMoney(smile) * Math.Sqrt(smile[0].Maturity))];
        _edges = Array.ConvertAll<double, double[]>(deviations, deviation =>
            [.. Enumerable.Range(1, _buckets - 1).Select(edge => Math.Exp(deviation * Normal.InvCDF(0, 1, (double)edge / _buckets)))]);
        var tolerance = options.Any(option => option.Variance > 0) ? ConditionTolerance : 0;
        var conditions = deviations.Skip(1).SelectMany(deviation => Enumerable.Repeat(Math.Pow(tolerance * deviation, 2), _buckets - 1));
        Scales =
        [
            .. smiles.Zip(deviations).SelectMany(date => date.First.Select(_ => ScaleInDeviations * date.Second)),
            .. deviations.Concat(deviations.Skip(1).SelectMany(deviation => Enumerable.Repeat(deviation, _buckets - 1)))
                .Select(deviation => ScaleInDeviations * deviation),
        ];
        Prices = Padded(options.Select(option => option.Price));
        Penalty = new DualPenalty(
            [.. options.Select(option => option.Variance), .. new double[Dates.Length], .. conditions],
            Padded(options.Select(option => option.HalfSpread)));
    }

    public double[] Dates { get; }

    public int Width => _options.Count + Dates.Length + ((Dates.Length - 1) * (_buckets - 1));

    public double[] Prices { get; }

    public double[] Scales { get; }

    public DualPenalty Penalty { get; }

    /// <param name="shares">For each date, each path's price over the forward.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(double[][] shares, int path, CashFlowRow row)
    {
        row.Count = 0;
        for (var date = 0; date < shares.Length; date++)
        {
            AddOptions(date, shares[date][path], row);
        }

        for (var date = 0; date < shares.Length; date++)
        {
            row.Add(_strikes.Length + date, shares[date][path] - 1);
        }

        for (var date = 1; date < shares.Length && _buckets > 1; date++)
        {
            var (bucket, middle) = (0, _buckets / 2);
            foreach (var edge in _edges[date - 1])
            {
                bucket += shares[date - 1][path] > edge ? 1 : 0;
            }

            var column = _strikes.Length + shares.Length + ((date - 1) * (_buckets - 1)) + (bucket > middle ? bucket - 1 : bucket);
            row.Add(column, bucket == middle ? 0 : shares[date][path] - shares[date - 1][path]);
        }
    }

    // Strikes rise, so the options that pay are those between the forward and the price.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddOptions(int date, double share, CashFlowRow row)
    {
        var (first, end) = (_firstCall[date], _firstCall[date]);
        while (first > _firstOfDate[date] && _strikes[first - 1] > share)
        {
            first--;
        }

        while (end < _firstOfDate[date + 1] && _strikes[end] < share)
        {
            end++;
        }

        for (var option = first; option < end; option++)
        {
            row.Add(option, Math.Abs(share - _strikes[option]));
        }
    }

    private double[] Padded(IEnumerable<double> ofOptions) => [.. ofOptions, .. new double[Width - _options.Count]];
}
