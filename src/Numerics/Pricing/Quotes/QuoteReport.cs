using System.Text.Json;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.NoArbitrage;

namespace CalGrid.Numerics.Pricing.Quotes;

/// <summary>The <see cref="Modeling.Fit.Diagnostics"/> of every fit to quotes.</summary>
/// <param name="Removed">How many quotes each filter took out.</param>
/// <param name="Estimation">The model's own account of its search.</param>
internal sealed record QuoteReport(
    ErrorSummary Errors,
    IReadOnlyDictionary<string, int> Removed,
    IReadOnlyList<BoundBreach> OutsideBounds,
    JsonElement? Estimation,
    QuoteErrors Quotes)
{
    /// <summary>The fitted quotes that contradict others, worst first.</summary>
    public IReadOnlyList<Arbitrage> Arbitrage { get; init; } = [];

    /// <summary>The prices that were changed before the fit. Errors are measured against the prices as quoted.</summary>
    public IReadOnlyList<Repair> Repairs { get; init; } = [];

    /// <summary>Whether early exercise can pay for some quote.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasEarlyExercise { get; init; }
}

/// <summary>How close a model's prices are to some quotes. An error is model less market.</summary>
/// <param name="InsideSpread">The share of the two-sided quotes that are priced from bid to ask; NaN if there are none.</param>
internal sealed record ErrorSummary(int Count, double Rmse, double MeanError, double VolatilityRmse, double InsideSpread);

/// <summary>Each quote beside its model price, in columns, which take a third of the room of rows. A missing number is NaN.</summary>
internal sealed record QuoteErrors(
    double[] Maturity,
    double[] Strike,
    OptionType[] Type,
    double[] Bid,
    double[] Ask,
    double[] Market,
    double[] Model,
    double[] Error,
    double[] MarketVolatility,
    double[] ModelVolatility)
{
    public static QuoteErrors Of(IReadOnlyList<MarketQuote> quotes, double[] prices, IReadOnlyList<double?> volatilities)
    {
        // A model price with no time value counts as a volatility of 0; leaving it out would hide the worst errors.
        double ModelVolatility(MarketQuote quote, int row) => volatilities[row] ?? (prices[row] < quote.Price ? 0 : double.NaN);
        return new QuoteErrors(
            [.. quotes.Select(quote => quote.Contract.Maturity)],
            [.. quotes.Select(quote => quote.Contract.Strike)],
            [.. quotes.Select(quote => quote.Contract.Type)],
            [.. quotes.Select(quote => quote.Bid ?? double.NaN)],
            [.. quotes.Select(quote => quote.Ask ?? double.NaN)],
            [.. quotes.Select(quote => quote.Price)],
            prices,
            [.. quotes.Select((quote, row) => prices[row] - quote.Price)],
            [.. quotes.Select(quote => quote.Volatility ?? double.NaN)],
            [.. quotes.Select(ModelVolatility)]);
    }

    public IEnumerable<int> Rows() => Enumerable.Range(0, Strike.Length);

    public ErrorSummary Summarise() => Summarise([.. Rows()]);

    public ErrorSummary Summarise(IReadOnlyList<int> rows)
    {
        double Mean(Func<int, double> value) => rows.Select(value).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
        return new ErrorSummary(
            rows.Count,
            Math.Sqrt(Mean(row => Error[row] * Error[row])),
            Mean(row => Error[row]),
            Math.Sqrt(Mean(row => Math.Pow(ModelVolatility[row] - MarketVolatility[row], 2))),
            Mean(row => double.IsNaN(Bid[row]) ? double.NaN : Model[row] >= Bid[row] && Model[row] <= Ask[row] ? 1 : 0));
    }
}
