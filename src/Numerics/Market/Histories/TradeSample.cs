using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Market;

/// <summary>A trade in trading time.</summary>
/// <param name="Day">The number of its session, from 0.</param>
/// <param name="Second">Seconds since that session opened.</param>
internal readonly record struct SessionTrade(int Day, double Second, double LogPrice);

/// <summary>What was done to the trades before a model saw them. It is stored in the fit's diagnostics.</summary>
/// <param name="Trades">Those in the training window.</param>
/// <param name="OutsideHours">Those left out for lying outside the session.</param>
/// <param name="MergedTies">Those replaced by a later trade with the same timestamp.</param>
/// <param name="Spikes">Those that look like misprints, whether they were dropped or kept.</param>
internal sealed record TradeCounts(int Trades, int OutsideHours, int MergedTies, int Spikes, int Days);

/// <summary>The trades that one calibration sees: inside the window and the session, and one for each timestamp.</summary>
internal sealed record TradeSample(IReadOnlyList<SessionTrade> Trades, TradingHours Hours, TradeCounts Counts)
{
    // Where a day has this many trades, a weekday without any was a holiday. In a thinner market it was merely quiet.
    private const int TradesOfABusyDay = 100;

    // A misprint is this many usual moves away from the trades on both sides of it.
    private const double SpikeSize = 10;

    public required DateTime From { get; init; }

    public required DateTime To { get; init; }

    public required double LastPrice { get; init; }

    /// <param name="open">The open; told from the trades if null, like the close.</param>
    /// <exception cref="InputException">No trade lies in the window and the session.</exception>
    public static TradeSample Cut(Trades data, DateWindow window, TimeSpan? open, TimeSpan? close, bool dropsSpikes)
    {
        var (start, end) = window.Locate(data.Times.AsSpan());
        if (start == end)
        {
            throw new InputException(data.Times.IsEmpty
                ? "There are no trades."
                : $"The window {window} holds no trades; they run from {Text.Of(data.Times[0])} to {Text.Of(data.Times[^1])}.");
        }

        var usual = TradingHours.Infer(data.Times[start..end]);
        var hours = new TradingHours(open ?? usual.Open, close ?? usual.Close);
        var inside = Enumerable.Range(start, end - start).Where(index => hours.Contains(data.Times[index])).ToList();
        var kept = inside.Where(index => index + 1 == end || data.Times[index + 1] != data.Times[index]).ToList();
        if (kept.Count == 0)
        {
            throw new InputException($"No trade lies in the session {hours}; most lie from {usual}. See the settings 'open' and 'close'.");
        }

        var (ties, spikes) = (inside.Count - kept.Count, FindSpikes(data, kept));
        kept.RemoveAll(index => dropsSpikes && spikes.Contains(index));
        var days = NumberDays([.. kept.Select(index => data.Times[index].Date).Distinct()], kept.Count);
        SessionTrade Convert(int index) =>
            new(days[data.Times[index].Date], hours.SecondsSinceOpen(data.Times[index]), Math.Log(data.Prices[index]));
        var counts = new TradeCounts(end - start, end - start - inside.Count, ties, spikes.Count, days.Count);
        return new TradeSample([.. kept.Select(Convert)], hours, counts)
        {
            From = data.Times[kept[0]],
            To = data.Times[kept[^1]],
            LastPrice = data.Prices[kept[^1]],
        };
    }

    /// <summary>Trading seconds since the first open: nights, weekends and holidays take no time.</summary>
    public double TradingTime(SessionTrade trade) => (trade.Day * Hours.Seconds) + trade.Second;

    /// <summary>The trades that jump far away from the one before, and that the one after jumps back from.</summary>
    private static HashSet<int> FindSpikes(Trades data, List<int> kept)
    {
        var moves = kept.Zip(kept.Skip(1), (from, to) => Math.Log(data.Prices[to] / data.Prices[from])).ToList();
        var least = SpikeSize * (moves.Where(move => move != 0).Select(Math.Abs).UpperMedian() ?? 0);
        return
        [
            .. from next in moves.Index().Skip(1)
               let away = moves[next.Index - 1]
               where away * next.Item < 0 && Math.Min(Math.Abs(away), Math.Abs(next.Item)) > least
               select kept[next.Index],
        ];
    }

    private static Dictionary<DateTime, int> NumberDays(List<DateTime> traded, int trades)
    {
        var quiet = trades >= (long)TradesOfABusyDay * traded.Count
            ? []
            : Enumerable.Range(0, (traded[^1] - traded[0]).Days).Select(offset => traded[0].AddDays(offset)).Where(TradingHours.IsWeekday);
        return traded.Union(quiet).Order().Index().ToDictionary(day => day.Item, day => day.Index);
    }
}
