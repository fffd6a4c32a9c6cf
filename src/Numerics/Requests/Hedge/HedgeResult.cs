using CalGrid.Numerics.Analytics.Hedging;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>
/// The answer to a <see cref="HedgeRequest"/>. Amounts are in today's money, and a positive error is a loss to the writer.
/// </summary>
public sealed record HedgeResult : Result
{
    /// <summary>The instrument whose fit or history was used, if any.</summary>
    public string? Instrument { get; init; }

    /// <summary>The model, if any.</summary>
    public string? Model { get; init; }

    /// <summary>The version of its fit.</summary>
    public int? Version { get; init; }

    /// <summary>The returns of the history, if there is one.</summary>
    public int? Observations { get; init; }

    /// <summary>The underlying's price.</summary>
    public double? Spot { get; init; }

    /// <summary>In years.</summary>
    public double? Maturity { get; init; }

    /// <summary>The interest rate to the maturity.</summary>
    public double? Rate { get; init; }

    /// <summary>The dividend yield to the maturity.</summary>
    public double? Dividend { get; init; }

    /// <summary>The volatility that the book is priced and hedged at.</summary>
    public double? Volatility { get; init; }

    /// <summary>The real-world drift of the closed forms.</summary>
    public double? Drift { get; init; }

    /// <summary>The speed of mean reversion; null without any.</summary>
    public double? Reversion { get; init; }

    /// <summary>The log price that the trend has today; null without reversion.</summary>
    public double? Level { get; init; }

    /// <summary>The book's Black-Scholes price.</summary>
    public double? Premium { get; init; }

    /// <summary>The shares that hedge it today.</summary>
    public double? Delta { get; init; }

    /// <summary>N hedges leave a root-mean-square error of about this over the root of N.</summary>
    public double? Granularity { get; init; }

    /// <summary>The request's target, if any.</summary>
    public double? TargetRmse { get; init; }

    /// <summary>The fewest hedges that reach it, by the granularity.</summary>
    public long? HedgesNeeded { get; init; }

    /// <summary>
    /// What the paths were drawn from: a model's id, <c>lognormal</c>, <c>mean-reverting</c>, <c>two-state</c> or <c>exp-ou</c>.
    /// </summary>
    public string? Dynamics { get; init; }

    /// <summary>How many were drawn.</summary>
    public int Paths { get; init; }

    /// <summary>Their yearly volatility between the hedging dates.</summary>
    public double? PathVolatility { get; init; }

    /// <summary>For each number of hedges, rising.</summary>
    public IReadOnlyList<TrackingError> TrackingErrors { get; init; } = [];

    /// <summary>Null if the volatility noise is not known. It is simulated with the largest number of hedges.</summary>
    public SafetyReport? Safety { get; init; }

    /// <summary>The loss of the stop-loss hedge.</summary>
    public StopLossReport? StopLoss { get; init; }

    internal override IEnumerable<Table> Describe() => Premium is null ? [] : new HedgeViews(this).Tables();

    internal override IEnumerable<Chart> Plot() => Premium is null ? [] : new HedgeViews(this).Charts();

    internal override Table Export() => new(
        "Tracking errors",
        [
            "hedges", "granularity", "asymptoticRmse", "ratioToPremium", "exactMean", "exactRmse", "simulatedMean", "simulatedRmse",
            .. (TrackingErrors is [{ Simulated: { } first }, ..] ? first.Quantiles : []).Select(quantile =>
                new Column($"quantile({Text.Of(quantile.Probability)})")),
        ],
        TrackingErrors.Select(IReadOnlyList<object?> (row) =>
        [
            row.Hedges, Granularity, row.AsymptoticRmse, row.RatioToPremium, row.Exact?.Mean, row.Exact?.Rmse,
            row.Simulated?.Mean, row.Simulated?.Rmse, .. (row.Simulated?.Quantiles ?? []).Select(quantile => (object)quantile.Value),
        ]));
}
