using System.Collections.Immutable;

namespace CalGrid.Numerics.Market;

/// <summary>The market's value of a cap, a floor or a European swaption.</summary>
/// <param name="Deal">The option.</param>
public sealed record RateQuote(RateDeal Deal)
{
    /// <summary>Black's volatility, a decimal a year; for a cap, the one that is used for all its caplets.</summary>
    public double? Volatility { get; init; }

    /// <summary>The price for the deal's notional. It is used where there is no volatility.</summary>
    public double? Price { get; init; }
}

/// <summary>One day's quotes of options on interest rates. Quotes that cannot be used are left out when a model is fitted.</summary>
public sealed class RateQuotes : MarketData
{
    /// <summary>Holds quotes.</summary>
    /// <param name="quotes">The quotes, in any order.</param>
    /// <param name="date">The day on which they were taken, if it is known.</param>
    /// <exception cref="InputException">There are none.</exception>
    public RateQuotes(ImmutableArray<RateQuote> quotes, DateOnly? date = null) =>
        (Quotes, Date) = (quotes.IsDefaultOrEmpty ? throw new InputException("There must be at least one quote.") : quotes, date);

    /// <summary>The quotes.</summary>
    public ImmutableArray<RateQuote> Quotes { get; }

    /// <summary>The day on which they were taken, if it is known.</summary>
    public DateOnly? Date { get; }

    internal override DataKind Kind => DataKind.RateQuotes;
}
