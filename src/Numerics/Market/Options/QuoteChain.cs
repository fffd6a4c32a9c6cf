using System.Collections.Immutable;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>
/// Option quotes on one underlying, from one day or many. Poor quotes are kept here, and filtered when a model is fitted.
/// </summary>
public sealed class QuoteChain : MarketData
{
    /// <summary>Checks and holds quotes.</summary>
    /// <param name="quotes">The quotes in any order; all dated, or none.</param>
    /// <exception cref="InputException">There are no quotes, or one cannot be that of an option.</exception>
    public QuoteChain(ImmutableArray<Quote> quotes)
    {
        if (quotes.IsDefaultOrEmpty)
        {
            throw new InputException("A chain needs at least one quote.");
        }

        foreach (var (index, quote) in quotes.Index())
        {
            if ((FaultOf(quote) ?? (quote.Date is null == quotes[0].Date is null ? null : "all quotes need a date, or none")) is { } fault)
            {
                throw new InputException($"Quote {index + 1} cannot be used: {fault}.");
            }
        }

        Quotes = [.. quotes.OrderBy(quote => (quote.Date, quote.Maturity, quote.Strike, quote.Type))];
    }

    /// <summary>The quotes, by date, maturity, strike and type.</summary>
    [JsonConverter(typeof(QuoteColumnsConverter))]
    public ImmutableArray<Quote> Quotes { get; }

    internal override DataKind Kind => DataKind.Quotes;

    /// <summary>What makes a quote impossible, or null.</summary>
    internal static string? FaultOf(Quote quote) => quote switch
    {
        _ when !double.IsFinite(quote.Strike + quote.Maturity + (quote.Bid ?? 0) + (quote.Ask ?? 0) + (quote.Price ?? 0))
            || !double.IsFinite((quote.ImpliedVolatility ?? 0) + (quote.Underlying ?? 0) + (quote.Forward ?? 0))
            || !double.IsFinite((quote.Rate ?? 0) + (quote.Dividend ?? 0)) => "its numbers must be finite",
        { Strike: <= 0 } => $"the strike must be positive, but is {Text.Of(quote.Strike)}",
        { Underlying: <= 0 } or { Forward: <= 0 } => "the underlying's price and the forward must be positive",
        { Type: null, Mid: not null } => "a price needs a type, call or put",
        _ => null,
    };

    /// <summary>The quotes of each day in the window, oldest first. An undated chain is one day.</summary>
    /// <exception cref="InputException">The window holds no quotes.</exception>
    internal IReadOnlyList<IReadOnlyList<Quote>> Days(DateWindow window)
    {
        if (Quotes[0].Date is not { } first)
        {
            return window.IsOpen ? [Quotes] : throw new InputException($"The quotes have no dates, so no window {window} can be cut.");
        }

        List<IReadOnlyList<Quote>> days =
        [
            .. from quote in Quotes
               group quote by quote.Date!.Value into day
               where window.Contains(day.Key.ToDateTime(TimeOnly.MinValue))
               select day.ToList(),
        ];
        return days.Count > 0 ? days : throw new InputException(
            $"The window {window} holds no quotes; they run from {Text.Of(first)} to {Text.Of(Quotes[^1].Date!.Value)}.");
    }
}
