using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Analytics;

/// <summary>A model's pricing errors over some quotes, in percent of the market's price.</summary>
/// <param name="Moneyness">Strike over forward, to the nearest 0.05; null for all the quotes together.</param>
/// <param name="Quotes">How many quotes there are.</param>
/// <param name="Aarpe">The average absolute relative pricing error.</param>
/// <param name="Bias">The average relative error with its sign; positive if the model is dearer than the market.</param>
public sealed record RelativeError(double? Moneyness, int Quotes, double Aarpe, double Bias);

/// <summary>How one stored fit prices a chain.</summary>
/// <param name="Model">The model's id.</param>
/// <param name="Version">The fit's version.</param>
/// <param name="Overall">The errors over all quotes.</param>
/// <param name="ByMoneyness">The errors for each moneyness that has quotes, in rising order.</param>
public sealed record ModelErrors(string Model, int Version, RelativeError Overall, IReadOnlyList<RelativeError> ByMoneyness);

/// <summary>The criterion of Guégan and Lalaharison (section 4), for a stored fit of any model that prices.</summary>
/// <param name="input">The fit with its settings; each day gives its own spot, forwards and discounting.</param>
internal sealed class RelativePricingErrors(IPricingModel pricer, ModelInput input, long seed)
{
    private const double BucketsPerUnit = 20;

    // A long weekend between a close and the next quotes leaves the state fresh.
    private const int MostDaysStale = 4;

    private Fit Fit => input.Fit!;

    /// <param name="options">The quote filters, and what is given of the market.</param>
    /// <exception cref="InputException">No quote could be priced.</exception>
    public Computation<(ModelErrors Errors, List<string> Warnings)> Against(QuoteChain chain, CalibrationOptions options) =>
        QuoteSet.ForEachDay(chain.Days(options.Training), options, PriceDay).Select(outcomes =>
        {
            var days = outcomes.Select(outcome => outcome.Value).OfType<Day>().ToList();
            var refusals = outcomes.Select(outcome => outcome.Refusal).OfType<string>().ToList();
            var errors = days.SelectMany(day => day.Errors).ToList();
            if (errors.Count == 0)
            {
                throw new InputException(refusals.Concat(days.SelectMany(day => day.Refusals)).First());
            }

            var buckets = errors.GroupBy(error => error.Moneyness, error => error.Percent).OrderBy(bucket => bucket.Key);
            var overall = Average(null, [.. errors.Select(error => error.Percent)]);
            var summary = new ModelErrors(Fit.Model, Fit.Version, overall, [.. buckets.Select(bucket => Average(bucket.Key, [.. bucket]))]);
            return (summary, (List<string>)[.. refusals, .. Warnings(days)]);
        });

    private static RelativeError Average(double? moneyness, double[] percents) =>
        new(moneyness, percents.Length, percents.Average(Math.Abs), percents.Average());

    private Computation<Day> PriceDay(QuoteSet quotes) => pricer
        .Price(new(quotes.Contracts, quotes.Curve, input.Parameters, input.Settings) { Fit = Fit, Seed = seed, WithGreeks = false })
        .Select(valuations =>
        {
            var day = new Day(quotes, [], []);
            foreach (var (quote, valuation) in quotes.Quotes.Zip(valuations.Select(valuation => valuation.Finite())))
            {
                if (valuation.Price is { } price && quote.Price > 0)
                {
                    var moneyness = Math.Round(BucketsPerUnit * quote.Contract.Strike / quote.Forward) / BucketsPerUnit;
                    day.Errors.Add((moneyness, 100 * (price - quote.Price) / quote.Price));
                }
                else
                {
                    day.Refusals.Add(valuation.Price is null ? valuation.Warning! : "A price of 0 has no relative error.");
                }
            }

            return day;
        });

    private IEnumerable<string> Warnings(List<Day> days)
    {
        foreach (var (reason, count) in days.SelectMany(day => day.Refusals).CountBy(reason => reason))
        {
            yield return $"Left out {Text.Count(count, "quote")}. {reason}";
        }

        if (Fit.AsOf is not { } asOf)
        {
            yield break;
        }

        var gaps = days.Select(day => day.Quotes.Date?.DayNumber - DateOnly.FromDateTime(asOf).DayNumber).ToList();
        if (gaps.Min() < 0)
        {
            yield return $"The fit has seen data up to {Text.Of(asOf)}, after some of the quotes, so its errors are not out of sample.";
        }

        if (gaps.Max() > MostDaysStale)
        {
            yield return $"The fit stands at {Text.Of(asOf)}, up to {gaps.Max()} days before the quotes, "
                + "and prices from its state of that day.";
        }
    }

    private sealed record Day(QuoteSet Quotes, List<(double Moneyness, double Percent)> Errors, List<string> Refusals);
}
