using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Pricing.Quotes;

/// <summary>A quote that lies outside its no-arbitrage bounds, with the bound that it breaks.</summary>
internal sealed record BoundBreach(double Strike, double Maturity, OptionType Type, double Price, double Bound)
{
    public override string ToString() =>
        $"{new Contract(Strike, Maturity, Type)} is {Price:G6}, "
        + $"{(Price < Bound ? "under its lower" : "over its upper")} bound of {Bound:G6}";
}

/// <summary>One day's quotes, ready to be fitted: priced, filtered, and with their curve.</summary>
/// <param name="Quotes">Those that passed the filters, by maturity and strike. There is at least one.</param>
/// <param name="Removed">How many quotes each filter took out.</param>
internal sealed record QuoteSet(
    DateOnly? Date,
    ForwardCurve Curve,
    IReadOnlyList<MarketQuote> Quotes,
    IReadOnlyDictionary<string, int> Removed,
    IReadOnlyList<BoundBreach> Breaches,
    IReadOnlyList<string> Warnings)
{
    private const int MostBreachesNamed = 5;

    public IReadOnlyList<Contract> Contracts => [.. Quotes.Select(quote => quote.Contract)];

    /// <param name="day">One of <see cref="QuoteChain.Days"/>.</param>
    /// <param name="settings">Gives the values of <see cref="QuoteFilter.Settings"/>.</param>
    /// <exception cref="InputException">There is no curve, or no quote passes the filters.</exception>
    public static QuoteSet Of(IReadOnlyList<Quote> day, MarketOverrides market, SettingValues settings) =>
        Of(day, ImpliedCurve.Of(day, market), market.Exercise, settings);

    public static QuoteSet Of(IReadOnlyList<Quote> day, ImpliedCurve implied, ExerciseStyle? exercise, SettingValues settings)
    {
        var rules = QuoteFilter.Rules(settings, implied.Curve);
        string[] filters = ["expired", "crossed", "no-bid", .. rules.Select(rule => rule.Name).Distinct()];
        var removed = filters.ToDictionary(name => name, _ => 0);
        var (kept, breaches) = (new List<MarketQuote>(), new List<BoundBreach>());
        foreach (var quote in day)
        {
            if (MarketQuote.Of(quote, implied.Curve, exercise) is not { } priced)
            {
                removed[quote.Maturity <= 0 ? "expired" : quote.IsCrossed ? "crossed" : "no-bid"]++;
            }
            else if (rules.FirstOrDefault(rule => rule.Removes(priced)).Name is { } filter)
            {
                removed[filter]++;
                breaches.AddRange(filter == QuoteFilter.Bounds ? [BreachOf(priced)] : []);
            }
            else
            {
                kept.Add(priced);
            }
        }

        return kept.Count > 0
            ? new QuoteSet(day[0].Date, implied.Curve, kept, removed, breaches, [.. implied.Warnings, .. Name(breaches)])
            : throw new InputException($"No quote passes the filters. {Account(removed)} {string.Join(' ', implied.Warnings)}".TrimEnd());
    }

    /// <summary>
    /// Prepares each day, implied volatilities included, and continues with it. A day that is refused does not end the others.
    /// </summary>
    public static Computation<IReadOnlyList<Outcome<TResult>>> ForEachDay<TResult>(
        IReadOnlyList<IReadOnlyList<Quote>> days, CalibrationOptions options, Func<QuoteSet, Computation<TResult>> next) =>
        Computation.All(days.Select(day => Computation.Attempt(() => Prepare(day, options).Then(next)).Select(outcome =>
            outcome.Refusal is { } refusal && day[0].Date is { } date
                ? outcome with { Refusal = $"{Text.Of(date)}: {refusal}" }
                : outcome)));

    /// <summary>The median implied volatility of the quarter of the quotes that lie nearest the money.</summary>
    /// <exception cref="InputException">No quote has one.</exception>
    public double TypicalVolatility()
    {
        RequireTimeValue();
        var nearest = Quotes.Where(quote => quote.Volatility is not null).OrderBy(quote => Math.Abs(quote.Contract.Strike - quote.Forward));
        return nearest.Take((Quotes.Count + 3) / 4).Select(quote => quote.Volatility!.Value).UpperMedian()!.Value;
    }

    /// <exception cref="InputException">No quote has an implied volatility.</exception>
    public void RequireTimeValue()
    {
        if (Quotes.All(quote => quote.Volatility is null))
        {
            throw new InputException("No quote holds any time value, so there is no volatility to fit.");
        }
    }

    /// <summary>The European options of the same implied volatilities.</summary>
    public QuoteSet AsEuropean() => this with { Quotes = [.. Quotes.Select(quote => quote.AsEuropean())] };

    /// <summary>
    /// For each expiry, rising: one quote a strike, rising, that has a volatility. Of a call and a put it is the one out of the money.
    /// </summary>
    public IReadOnlyList<MarketQuote[]> Smiles() =>
    [
        .. from quote in Quotes
           where quote.Volatility is not null
           group quote by quote.Contract.Maturity into expiry
           orderby expiry.Key
           select expiry.GroupBy(quote => quote.Contract.Strike).OrderBy(strike => strike.Key)
               .Select(strike => strike.MinBy(quote => quote.Contract.Payoff(quote.Forward))!).ToArray(),
    ];

    /// <summary>What the filters did, for a message.</summary>
    public static string Account(IReadOnlyDictionary<string, int> removed) => removed.Values.Sum() == 0
        ? "The filters removed none."
        : $"Removed: {string.Join(", ", removed.Where(filter => filter.Value > 0).Select(filter => $"{filter.Value} by {filter.Key}"))}. "
            + "Change a filter with --set NAME=VALUE.";

    private static Computation<QuoteSet> Prepare(IReadOnlyList<Quote> day, CalibrationOptions options) =>
        Computation.Shard(_ => ImpliedCurve.Of(day, options.Market)).Then(curve =>
        {
            var set = Of(day, curve, options.Market.Exercise, options.Settings);
            return ImpliedVolatilities.Of(set.Contracts, set.Curve, [.. set.Quotes.Select(quote => quote.Price)]).Select(volatilities =>
                set with { Quotes = [.. set.Quotes.Zip(volatilities, (quote, volatility) => quote with { Volatility = volatility })] });
        });

    private static BoundBreach BreachOf(MarketQuote quote)
    {
        var (contract, bounds) = (quote.Contract, quote.Bounds);
        return new(contract.Strike, contract.Maturity, contract.Type, quote.Price, Math.Clamp(quote.Price, bounds.Lower, bounds.Upper));
    }

    private static IEnumerable<string> Name(List<BoundBreach> breaches)
    {
        if (breaches.Count > 0)
        {
            var worst = breaches.OrderByDescending(breach => Math.Abs(breach.Price - breach.Bound)).Take(MostBreachesNamed);
            var others = breaches.Count > MostBreachesNamed
                ? $"; {breaches.Count - MostBreachesNamed} more are in the fit's diagnostics"
                : "";
            yield return $"Left out {Text.Count(breaches.Count, "quote")} outside the no-arbitrage bounds: "
                + $"{string.Join("; ", worst)}{others}.";
        }
    }
}
