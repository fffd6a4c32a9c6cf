using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files.Chains;

/// <summary>A quote as the file gave it.</summary>
/// <param name="Expiry">Null if the file gives a length of time.</param>
internal sealed record DatedQuote(Quote Quote, DateOnly? Expiry, int Line)
{
    /// <summary>The root of its symbol. SPX and SPXW options may share all their terms.</summary>
    public string? Root { get; init; }

    /// <summary>Whether the maturity is unknown, for want of a day to count from.</summary>
    public bool LacksDate => Expiry is not null && Quote.Date is null;
}

/// <summary>One option, for a user to check against the file.</summary>
/// <param name="Maturity">In years.</param>
internal sealed record OptionSummary(
    OptionType? Type, DateOnly? Expiry, double? Maturity, double Strike, double? Bid, double? Ask, double? Price);

/// <summary>The size of a chain, and its first and last options in the order of the file.</summary>
internal sealed record ChainSummary(int QuoteDates, int Expiries, OptionSummary FirstOption, OptionSummary LastOption);

/// <summary>The quotes of one underlying in a file, on their way to a <see cref="QuoteChain"/>.</summary>
/// <param name="offered">The options that the file has room for, quoted or not.</param>
internal sealed class OptionChain(Findings findings, string? symbol, List<DatedQuote> quotes, int offered)
{
    // No chain has a median volatility of 300% a year, and few have one under 3%.
    private const double LargestMedianVolatility = 3;

    private const string NoDate = "its expiries are dates, so it needs a column quote_date to count from, or --quote-date.";

    public int Count => quotes.Count;

    public int Missing => offered - Count;

    /// <param name="isOneOfMany">Whether a message must name the symbol.</param>
    public SymbolData Finish(bool isOneOfMany)
    {
        void Warn(string message) => findings.Warn(isOneOfMany ? $"{symbol}: {message}" : message);
        var scale = VolatilityScale(Warn);
        Check().ToList().ForEach(Warn);
        MarketData Data() => quotes.Exists(own => own.LacksDate)
            ? throw new InputException($"{findings.File}: {NoDate}")
            : new QuoteChain([.. quotes.Select(own => own.Quote with { ImpliedVolatility = own.Quote.ImpliedVolatility / scale })]);
        var days = quotes.Select(own => own.Quote).DistinctBy(quote => quote.Date).OrderBy(quote => quote.Date).ToList();
        var expiries = quotes.DistinctBy(own => (own.Expiry, own.Expiry is null ? own.Quote.Maturity : 0)).Count();
        return new SymbolData(symbol, Data, Count, Missing, PointOf(days[0]), PointOf(days[^1]))
        {
            Chain = new ChainSummary(days.Count(day => day.Date is not null), expiries, Summarize(quotes[0]), Summarize(quotes[^1])),
        };
    }

    private static Point PointOf(Quote quote) => new(quote.Date?.ToDateTime(TimeOnly.MinValue), quote.Underlying);

    private static OptionSummary Summarize(DatedQuote own)
    {
        var quote = own.Quote;
        return new(quote.Type, own.Expiry, own.LacksDate ? null : quote.Maturity, quote.Strike, quote.Bid, quote.Ask, quote.Price);
    }

    private double VolatilityScale(Action<string> warn)
    {
        var volatilities = quotes.Select(own => own.Quote.ImpliedVolatility).OfType<double>().Where(value => value > 0).Order().ToList();
        if (volatilities.Count == 0 || volatilities[volatilities.Count / 2] <= LargestMedianVolatility)
        {
            return 1;
        }

        warn($"the median implied volatility is {volatilities[volatilities.Count / 2]:G4}, so the column is read as percent.");
        return 100;
    }

    private IEnumerable<string> Check()
    {
        var seen = new HashSet<(string?, DateOnly?, DateOnly?, double, double, OptionType?)>();
        (string Noun, string Fault, Predicate<DatedQuote> Has)[] faults =
        [
            ("crossed quote", "with the bid over the ask", own => own.Quote.IsCrossed),
            ("quote", "with a negative price", own => own.Quote is { Bid: < 0 } or { Ask: < 0 } or { Price: < 0 }),
            ("expired option", "with an expiry before the quote date", own => own.Quote.Maturity < 0),
            ("duplicate", "of an earlier option's date, expiry, strike and type",
                own => !seen.Add((own.Root, own.Quote.Date, own.Expiry, own.Quote.Maturity, own.Quote.Strike, own.Quote.Type))),
        ];
        foreach (var (noun, fault, has) in faults)
        {
            if (quotes.FindAll(has) is [var first, ..] found)
            {
                yield return $"{Text.Count(found.Count, noun)} {fault}, first in row {first.Line}.";
            }
        }

        if (quotes.TrueForAll(own => Math.Abs(Math.Log10(own.Quote.Strike / own.Quote.Underlying ?? 1)) > 1))
        {
            yield return "no strike is within a factor of 10 of the underlying's price, so they may be in different units.";
        }

        if (quotes.Exists(own => own.LacksDate))
        {
            yield return NoDate;
        }
    }
}
