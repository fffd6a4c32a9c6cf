using System.Collections.Immutable;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>The single trades of one instrument, oldest first.</summary>
public sealed class Trades : MarketData
{
    /// <summary>Checks and holds trades.</summary>
    /// <param name="times">The exchange's local time of each trade. Times may repeat, but not fall.</param>
    /// <param name="prices">Positive prices, one for each time.</param>
    /// <exception cref="InputException">A price is not a positive number, or the times fall.</exception>
    public Trades(ImmutableArray<DateTime> times, ImmutableArray<double> prices)
    {
        if (times.Length != prices.Length)
        {
            throw new InputException(
                $"Trades need one time for each price, but there are {times.Length} times and {prices.Length} prices.");
        }

        Times = times.All(time => time.Kind == DateTimeKind.Unspecified)
            ? times
            : ImmutableArray.CreateRange(times, time => DateTime.SpecifyKind(time, DateTimeKind.Unspecified));
        Prices = prices;
        for (var index = 0; index < prices.Length; index++)
        {
            Check(index);
        }
    }

    /// <summary>The time of each trade.</summary>
    [JsonConverter(typeof(PackedColumnConverter<DateTime>))]
    public ImmutableArray<DateTime> Times { get; }

    /// <summary>The price of each trade.</summary>
    [JsonConverter(typeof(PackedColumnConverter<double>))]
    public ImmutableArray<double> Prices { get; }

    internal override DataKind Kind => DataKind.Trades;

    /// <summary>One price a day is a series of closes that carry their time; null if some day has more.</summary>
    internal Series? AsCloses() => Times.DistinctBy(time => time.Date).Count() == Times.Length ? new Series(Times, Prices) : null;

    private void Check(int index)
    {
        if (!(Prices[index] > 0 && double.IsFinite(Prices[index])))
        {
            throw new InputException(
                $"The trade at {Text.Of(Times[index])} has the price {Text.Of(Prices[index])}; prices must be positive.");
        }

        if (index > 0 && Times[index] < Times[index - 1])
        {
            throw new InputException(
                $"Trades must be in order, but one at {Text.Of(Times[index])} follows one at {Text.Of(Times[index - 1])}.");
        }
    }
}
