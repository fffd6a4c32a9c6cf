namespace CalGrid.Numerics.Market;

/// <summary>What the market said about one option: a bid and an ask, a price, or an implied volatility, used in that order.</summary>
/// <param name="Strike">The strike.</param>
/// <param name="Maturity">Years from the quote to expiry, counted as days over 365.</param>
/// <param name="Type">Call or put. It may be null for an implied volatility, which then stands for the side out of the money.</param>
public sealed record Quote(double Strike, double Maturity, OptionType? Type)
{
    /// <summary>The day of the quote; null in an undated chain.</summary>
    public DateOnly? Date { get; init; }

    /// <summary>European, unless given.</summary>
    public ExerciseStyle Exercise { get; init; }

    /// <summary>The best bid; 0 means that there is none.</summary>
    public double? Bid { get; init; }

    /// <summary>The best ask.</summary>
    public double? Ask { get; init; }

    /// <summary>A traded or settlement price.</summary>
    public double? Price { get; init; }

    /// <summary>The Black-Scholes volatility, as a decimal a year.</summary>
    public double? ImpliedVolatility { get; init; }

    /// <summary>The underlying's price at the time of the quote.</summary>
    public double? Underlying { get; init; }

    /// <summary>The interest rate to expiry, as a decimal a year, continuously compounded.</summary>
    public double? Rate { get; init; }

    /// <summary>The dividend yield or foreign rate to expiry, in the units of <see cref="Rate"/>.</summary>
    public double? Dividend { get; init; }

    /// <summary>The forward price for the expiry.</summary>
    public double? Forward { get; init; }

    internal bool IsCrossed => Bid > Ask && Ask > 0;

    internal bool IsTwoSided => Bid > 0 && Ask >= Bid;

    /// <summary>The middle of the spread, else the price; null if the quote has neither.</summary>
    internal double? Mid => IsTwoSided ? (Bid + Ask) / 2 : Price > 0 && !IsCrossed ? Price : null;
}
