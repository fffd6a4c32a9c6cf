using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Models.Ctrw;

/// <summary>The waits and returns between trades of the same session. A night is neither a wait nor a return.</summary>
/// <param name="Waits">Each distinct wait with the number of times it occurs; timestamps are coarse, so there are often few.</param>
/// <param name="Returns">Log returns less their mean, which does not affect a price.</param>
internal sealed record TickSample((double Seconds, int Count)[] Waits, double[] Returns)
{
    private const int CorrelatedTrades = 20;

    public double Variance { get; } = Returns.Length == 0 ? 0 : Returns.Average(value => value * value);

    /// <summary>
    /// The variance of a long run of trades over the sum of their variances, by Bartlett's weights on 20 autocorrelations.
    /// </summary>
    public double VarianceRatio =>
        1 + (2 * Enumerable.Range(1, CorrelatedTrades).Sum(lag => (1 - (lag / (CorrelatedTrades + 1.0))) * Autocorrelation(lag)));

    /// <summary>The standard error of <see cref="VarianceRatio"/> if returns are independent.</summary>
    public double VarianceRatioError => Math.Sqrt(4.0 * CorrelatedTrades / (3 * Returns.Length));

    public static TickSample Of(TradeSample sample)
    {
        var pairs = sample.Trades.Zip(sample.Trades.Skip(1)).Where(pair => pair.First.Day == pair.Second.Day).ToList();
        var returns = pairs.ConvertAll(pair => pair.Second.LogPrice - pair.First.LogPrice);
        var mean = returns.DefaultIfEmpty().Average();

        // Timestamps are whole numbers of 100 ns, so the rounding only undoes that of the subtraction.
        var waits = pairs.CountBy(pair => Math.Round(pair.Second.Second - pair.First.Second, 7));
        return new TickSample([.. waits.Select(wait => (wait.Key, wait.Value))], [.. returns.Select(value => value - mean)]);
    }

    public double Autocorrelation(int lag) =>
        Returns.Zip(Returns.Skip(lag), (first, second) => first * second).Sum() / (Returns.Length * Variance);
}
