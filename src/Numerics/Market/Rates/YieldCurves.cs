using System.Collections.Immutable;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>What the numbers of a curve are. Rates are decimals a year.</summary>
public enum CurveQuoting
{
    /// <summary>Zero rates, continuously compounded.</summary>
    Zero,

    /// <summary>Par yields of bonds with half-yearly coupons, as the Treasury's constant-maturity yields are.</summary>
    Par,

    /// <summary>Continuously compounded forwards, each from the maturity before to its own.</summary>
    Forward,

    /// <summary>Simple forwards, as Libor is, each from the maturity before to its own.</summary>
    SimpleForward,

    /// <summary>Discount factors.</summary>
    Discount,
}

/// <summary>An interest-rate curve on each of some dates, oldest first.</summary>
public sealed class YieldCurves : MarketData
{
    /// <summary>Checks and holds curves.</summary>
    /// <param name="times">Strictly rising times; empty for one undated curve.</param>
    /// <param name="maturities">Strictly rising years, all over zero.</param>
    /// <param name="values">One for each maturity of each time in turn; NaN where there is none.</param>
    /// <param name="quoting">What the values are.</param>
    /// <exception cref="InputException">The times or maturities do not rise, or the values do not match them.</exception>
    public YieldCurves(
        ImmutableArray<DateTime> times, ImmutableArray<double> maturities, ImmutableArray<double> values, CurveQuoting quoting)
    {
        if (maturities.IsDefaultOrEmpty || !(maturities[0] > 0 && maturities[^1] <= DiscountCurve.MostYears)
            || maturities.Zip(maturities.Skip(1)).Any(pair => !(pair.First < pair.Second)))
        {
            throw new InputException($"The maturities of a curve must rise, from over 0 to at most {DiscountCurve.MostYears} years.");
        }

        if (times.Zip(times.Skip(1)).Any(pair => pair.First >= pair.Second))
        {
            throw new InputException("The dates of curves must rise.");
        }

        if (values.Length != (long)Math.Max(times.Length, 1) * maturities.Length || values.Any(double.IsInfinity))
        {
            throw new InputException(
                $"A curve needs one finite value for each of its {maturities.Length} maturities on each date, but has {values.Length}.");
        }

        Times = ImmutableArray.CreateRange(times, time => DateTime.SpecifyKind(time, DateTimeKind.Unspecified));
        (Maturities, Values, Quoting) = (maturities, values, quoting);
    }

    /// <summary>The time of each curve; empty for one undated curve.</summary>
    [JsonConverter(typeof(PackedColumnConverter<DateTime>))]
    public ImmutableArray<DateTime> Times { get; }

    /// <summary>The maturities, in years.</summary>
    public ImmutableArray<double> Maturities { get; }

    /// <summary>The values, curve by curve.</summary>
    [JsonConverter(typeof(PackedColumnConverter<double>))]
    public ImmutableArray<double> Values { get; }

    /// <summary>What the values are.</summary>
    public CurveQuoting Quoting { get; }

    internal override DataKind Kind => DataKind.Curve;

    /// <summary>The rows in a window. An undated curve serves for any.</summary>
    /// <exception cref="InputException">There is none.</exception>
    internal (int Start, int End) Locate(DateWindow window) =>
        Times.IsEmpty ? (0, 1)
        : window.Locate(Times.AsSpan()) is var (start, end) && start < end ? (start, end)
        : throw new InputException($"There is no curve {window}; the curves run from {Text.Of(Times[0])} to {Text.Of(Times[^1])}.");

    /// <summary>The maturities of one row that have a value.</summary>
    internal List<(double Maturity, double Value)> QuotesAt(int row) =>
        [.. Maturities.Zip(Values.Slice(row * Maturities.Length, Maturities.Length)).Where(quote => !double.IsNaN(quote.Second))];

    /// <exception cref="InputException">The row's values give no curve.</exception>
    internal DiscountCurve CurveAt(int row) =>
        Bootstrap.Of(QuotesAt(row), Quoting, Times.IsEmpty ? null : DateOnly.FromDateTime(Times[row]));

    /// <summary>The last curve on or before a day, or the last of all.</summary>
    internal DiscountCurve CurveOn(DateOnly? day) => CurveAt(Locate(new DateWindow(null, day)).End - 1);
}
