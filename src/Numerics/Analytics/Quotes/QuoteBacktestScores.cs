using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics;

/// <summary>
/// Pricing errors, model less market, in price units: each is taken over one day's quotes and then averaged over the days.
/// </summary>
/// <param name="Sse">The sum of squared errors.</param>
/// <param name="Mse">The mean squared error.</param>
/// <param name="Rmse">Its root.</param>
/// <param name="Me">The mean error.</param>
/// <param name="Mae">The mean absolute error.</param>
public sealed record PricingErrors(double Sse, double Mse, double Rmse, double Me, double Mae)
{
    internal static PricingErrors Of(IReadOnlyList<double[]> days) => new(
        days.Average(errors => errors.Sum(error => error * error)),
        days.Average(errors => errors.Average(error => error * error)),
        days.Average(errors => errors.RootMeanSquare()),
        days.Average(errors => errors.Average()),
        days.Average(errors => errors.Average(Math.Abs)));

    internal PricingErrors Over(PricingErrors other) =>
        new(Sse / other.Sse, Mse / other.Mse, Rmse / other.Rmse, Me / other.Me, Mae / other.Mae);
}

/// <summary>A model's pricing errors beside those of Black-Scholes on the same quotes.</summary>
/// <param name="Days">The quote dates scored.</param>
/// <param name="Quotes">The quotes scored, over all of them.</param>
/// <param name="Errors">The model's errors.</param>
/// <param name="BlackScholes">The errors of Black-Scholes.</param>
public sealed record PricingScore(int Days, int Quotes, PricingErrors Errors, PricingErrors BlackScholes)
{
    /// <summary>The model's errors over those of Black-Scholes.</summary>
    public PricingErrors Relative => Errors.Over(BlackScholes);
}

/// <summary>What a writer gains on one delta-hedged option in one period, in price units.</summary>
/// <param name="Me">The mean error.</param>
/// <param name="Mae">The mean absolute error.</param>
/// <param name="Mad">The mean absolute deviation from the mean error.</param>
public sealed record HedgingErrors(double Me, double Mae, double Mad)
{
    internal static HedgingErrors Of(IReadOnlyList<double> errors)
    {
        var mean = errors.Average();
        return new(mean, errors.Average(Math.Abs), errors.Average(error => Math.Abs(error - mean)));
    }
}

/// <summary>A model's hedging errors in one group of options, beside those of Black-Scholes on the same options.</summary>
/// <param name="Days">The group's days to maturity, or <c>all</c>.</param>
/// <param name="Moneyness">The group's strike over the forward, or <c>all</c>.</param>
/// <param name="Hedges">The hedges scored.</param>
/// <param name="Errors">The model's errors.</param>
/// <param name="BlackScholes">The errors of Black-Scholes.</param>
public sealed record HedgingScore(string Days, string Moneyness, int Hedges, HedgingErrors Errors, HedgingErrors BlackScholes)
{
    /// <summary>The model's errors over those of Black-Scholes.</summary>
    public HedgingErrors Relative => new(Errors.Me / BlackScholes.Me, Errors.Mae / BlackScholes.Mae, Errors.Mad / BlackScholes.Mad);
}

/// <summary>How one model, refitted to each day's quotes, priced and hedged one instrument's options.</summary>
/// <param name="Instrument">The instrument's name.</param>
/// <param name="Model">The model's id.</param>
/// <param name="InSample">Errors on the day of each fit.</param>
/// <param name="NextDay">Errors on the next quote date, with the parameters frozen.</param>
/// <param name="Hedging">Delta-hedging errors by maturity and moneyness, and last over all options.</param>
/// <param name="Warnings">What the user should know before trusting the scores.</param>
public sealed record QuoteBacktest(
    string Instrument,
    string Model,
    PricingScore InSample,
    PricingScore NextDay,
    IReadOnlyList<HedgingScore> Hedging,
    IReadOnlyList<string> Warnings);
