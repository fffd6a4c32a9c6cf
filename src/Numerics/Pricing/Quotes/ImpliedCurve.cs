using CalGrid.Numerics.Market;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Pricing.Quotes;

/// <summary>
/// The spot, forwards and discount factors of one day's quotes. Each comes from the request if it is given there,
/// else from the quotes' own columns, else from put-call parity.
/// </summary>
internal sealed record ImpliedCurve(ForwardCurve Curve, IReadOnlyList<string> Warnings)
{
    /// <exception cref="InputException">The spot or the rate is neither given nor implied.</exception>
    public static ImpliedCurve Of(IReadOnlyList<Quote> quotes, MarketOverrides given)
    {
        var discounts = given.Curve?.Invoke(quotes[0].Date);
        List<Expiry> expiries =
        [
            .. quotes.Where(quote => quote.Maturity > 0).GroupBy(quote => quote.Maturity)
                .Select(own => Expiry.Of([.. own], given with { Rate = discounts?.Zero(own.Key) ?? given.Rate })),
        ];
        if (expiries.Count == 0)
        {
            throw new InputException("Every option has expired by the date of its quote.");
        }

        List<string> warnings = [.. discounts?.WarningsOn(quotes[0].Date) ?? []];
        var spot = given.Spot ?? Median(quotes, quote => quote.Underlying) ?? ImpliedSpot(expiries, warnings);
        var rates = ImpliedRates(expiries, spot, warnings);
        List<CurvePoint> points = [.. expiries.Select(expiry => expiry.Point(spot, rates)).OfType<CurvePoint>()];
        if (points.Count == 0)
        {
            // Without a forward, the dividend yield can only be taken as 0.
            points = [.. from expiry in expiries where expiry.Rate is not null select new CurvePoint(expiry.Maturity, expiry.Rate ?? 0, 0)];
        }

        warnings.AddRange(MarketOverrides.PercentWarnings(expiries[^1].Rate, expiries[^1].Dividend));
        return points.Count > 0 ? new ImpliedCurve(new ForwardCurve(spot, points), warnings) : throw new InputException(
            "No rate is given, and put-call parity implies none, since no expiry has both a call and a put at two strikes. "
            + "Give --rate, and --dividend if there is one.");
    }

    private static double? Median(IEnumerable<Quote> quotes, Func<Quote, double?> column) =>
        quotes.Select(column).OfType<double>().UpperMedian();

    private static double ImpliedSpot(List<Expiry> expiries, List<string> warnings)
    {
        var nearest = expiries.Find(expiry => expiry.Forward is not null || expiry.Line is not null)
            ?? throw new InputException("The quotes do not give the underlying's price. Add a column 'underlying', or give --spot.");
        var rate = nearest.Rate ?? (nearest.Line is { } line ? ParityLine.Rates([line])?[0] : null) ?? 0;
        var spot = (nearest.Forward ?? nearest.Line!.Forward(rate)) * Math.Exp(((nearest.Dividend ?? 0) - rate) * nearest.Maturity);
        warnings.Add($"The quotes do not give the underlying's price, so the nearest forward, discounted, is used: {spot:G6}. See --spot.");
        return spot;
    }

    private static Dictionary<double, double> ImpliedRates(List<Expiry> expiries, double spot, List<string> warnings)
    {
        List<ParityLine> lines = [.. expiries.Where(expiry => expiry.Rate is null).Select(expiry => expiry.Line).OfType<ParityLine>()];
        if (!expiries.Exists(expiry => expiry.IsAmerican))
        {
            return lines.Zip(ParityLine.Rates(lines) ?? []).ToDictionary(line => line.First.Maturity, line => line.Second);
        }

        if (AmericanParity.Rate(lines, spot) is not { } rate)
        {
            return [];
        }

        warnings.Add("American quotes fix their forwards well but the rate only roughly. Give --rate if you know it.");
        return expiries.ToDictionary(expiry => expiry.Maturity, _ => rate);
    }

    /// <summary>What is known about one expiry.</summary>
    private sealed record Expiry(double Maturity, double? Rate, double? Dividend, double? Forward, ParityLine? Line, bool IsAmerican)
    {
        public static Expiry Of(List<Quote> quotes, MarketOverrides given) => new(
            quotes[0].Maturity,
            given.Rate ?? Median(quotes, quote => quote.Rate),
            given.Dividend ?? Median(quotes, quote => quote.Dividend),
            Median(quotes, quote => quote.Forward),
            ParityLine.Of(quotes),
            quotes.Exists(quote => (given.Exercise ?? quote.Exercise) == ExerciseStyle.American));

        /// <summary>Any two of rate, dividend yield and forward give the third; null if fewer are known.</summary>
        public CurvePoint? Point(double spot, Dictionary<double, double> impliedRates)
        {
            if (Rate is { } givenRate && Dividend is { } givenDividend)
            {
                return new CurvePoint(Maturity, givenRate, givenDividend);
            }

            var rate = Rate ?? (impliedRates.TryGetValue(Maturity, out var implied) ? implied : null);
            var carry = ForwardAt(spot, rate ?? Dividend ?? 0) is > 0 and { } forward ? Math.Log(forward / spot) / Maturity : (double?)null;
            return (rate, Dividend, carry) switch
            {
                (_, { } dividend, { } known) => new CurvePoint(Maturity, dividend + known, dividend),
                ({ } discounting, null, { } known) => new CurvePoint(Maturity, discounting, discounting - known),
                _ => null,
            };
        }

        private double? ForwardAt(double spot, double rate) =>
            Forward ?? (IsAmerican && Line is not null ? AmericanParity.AsEuropean(Line, spot, rate) : Line)?.Forward(rate);
    }
}
