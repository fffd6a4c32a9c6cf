using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Market;

/// <summary>The prices of a call and a put of one strike and expiry.</summary>
/// <param name="Weight">The inverse of the summed squares of their spreads.</param>
internal readonly record struct ParityPair(double Strike, double Call, double Put, double Weight)
{
    public double Difference => Call - Put;
}

/// <summary>Put-call parity at one expiry: call - put = discount * (forward - strike), a line in the strike.</summary>
internal sealed record ParityLine(double Maturity, IReadOnlyList<ParityPair> Pairs)
{
    // Five standard deviations, in median absolute residuals.
    private const double OutlierDistance = 7.5;

    // How far the rate of one expiry is expected to lie from the rate of the whole chain.
    private const double RateDispersion = 0.005;

    /// <summary>Pairs up the quotes of one expiry, leaving out stale pairs far off the line; null if no strike has both sides.</summary>
    public static ParityLine? Of(IReadOnlyList<Quote> quotes)
    {
        List<ParityPair> pairs =
        [
            .. from quote in quotes
               where quote.Mid is not null && quote.Maturity > 0
               group quote by quote.Strike into strike
               let call = strike.Where(quote => quote.Type == OptionType.Call).MinBy(Spread)
               let put = strike.Where(quote => quote.Type == OptionType.Put).MinBy(Spread)
               where call is not null && put is not null
               select new ParityPair(
                   strike.Key, call.Mid!.Value, put.Mid!.Value, 1 / (Math.Pow(Spread(call), 2) + Math.Pow(Spread(put), 2))),
        ];
        return pairs.Count == 0 ? null : new ParityLine(quotes[0].Maturity, WithoutOutliers(pairs));
    }

    /// <summary>
    /// The rate of each expiry, or null if no slope can be measured. A slope over a few days says little about a yearly rate,
    /// so each estimate is drawn towards the rate of the whole chain by as much as its error warrants.
    /// </summary>
    public static IReadOnlyList<double>? Rates(IReadOnlyList<ParityLine> lines)
    {
        const double Prior = RateDispersion * RateDispersion;
        var estimates = lines.Select(line => line.EstimateRate()).ToList();
        var known = estimates.OfType<(double Rate, double Variance)>().ToList();
        if (known.Count == 0)
        {
            return null;
        }

        var pooled = known.Sum(own => own.Rate / (own.Variance + Prior)) / known.Sum(own => 1 / (own.Variance + Prior));
        return [.. estimates.Select(own => own is var (rate, variance) ? double.Lerp(pooled, rate, Prior / (Prior + variance)) : pooled)];
    }

    /// <summary>The forward that fits best at a given rate.</summary>
    public double Forward(double rate) => Mean(pair => pair.Strike + (pair.Difference * Math.Exp(rate * Maturity)));

    /// <summary>The weighted squares of the distances from the best line with the slope of this rate.</summary>
    public double Misfit(double rate)
    {
        var forward = Forward(rate);
        return Pairs.Sum(pair => pair.Weight * Math.Pow(pair.Difference - (Math.Exp(-rate * Maturity) * (forward - pair.Strike)), 2));
    }

    // A lone price, or a locked market, counts as a spread of a basis point of the strike.
    private static double Spread(Quote quote) =>
        quote.IsTwoSided && quote.Ask > quote.Bid ? (quote.Ask - quote.Bid).Value : 1e-4 * quote.Strike;

    // The reference line is made of medians, so that the outliers cannot pull it towards themselves.
    private static List<ParityPair> WithoutOutliers(List<ParityPair> pairs)
    {
        if (pairs.Count < 5)
        {
            return pairs;
        }

        var slope = pairs.Zip(pairs.Skip(pairs.Count / 2), (low, high) => (high.Difference - low.Difference) / (high.Strike - low.Strike))
            .Median();
        var intercept = MedianOfTight(pairs, pair => pair.Difference - (slope * pair.Strike));
        double Distance(ParityPair pair) => Math.Abs(pair.Difference - intercept - (slope * pair.Strike)) * Math.Sqrt(pair.Weight);
        var limit = Math.Max(OutlierDistance * pairs.Select(Distance).Median(), 1);
        return [.. pairs.Where(pair => Distance(pair) <= limit)];
    }

    // A pair counts inversely to its spread, or many wide pairs would outvote the tight ones. The tightest counts as the next does,
    // so that it cannot decide alone.
    private static double MedianOfTight(List<ParityPair> pairs, Func<ParityPair, double> value)
    {
        var most = pairs.Select(pair => pair.Weight).OrderDescending().ElementAt(1);
        double Votes(ParityPair pair) => Math.Sqrt(Math.Min(pair.Weight, most));
        var (half, counted) = (pairs.Sum(Votes) / 2, 0.0);
        return value(pairs.OrderBy(value).ToList().First(pair => (counted += Votes(pair)) >= half));
    }

    private (double Rate, double Variance)? EstimateRate()
    {
        var centre = Mean(pair => pair.Strike);
        var level = Mean(pair => pair.Difference);
        var leverage = Pairs.Sum(pair => pair.Weight * Math.Pow(pair.Strike - centre, 2));
        var discount = -Pairs.Sum(pair => pair.Weight * (pair.Strike - centre) * (pair.Difference - level)) / leverage;
        if (Pairs.Count < 2 || !(discount > 0))
        {
            return null;
        }

        // Two pairs leave no residual, so their mids are taken to be anywhere in their spreads.
        var rate = -Math.Log(discount) / Maturity;
        var noise = Pairs.Count > 2 ? Misfit(rate) / (Pairs.Count - 2) : 1.0 / 12;
        return (rate, noise / leverage / Math.Pow(discount * Maturity, 2));
    }

    private double Mean(Func<ParityPair, double> value) => Pairs.Sum(pair => pair.Weight * value(pair)) / Pairs.Sum(pair => pair.Weight);
}
