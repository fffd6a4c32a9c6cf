using CalGrid.Numerics.Analytics.Hedging;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The tables and charts of a <see cref="HedgeResult"/> that has an answer.</summary>
internal sealed class HedgeViews(HedgeResult result)
{
    private const string Amount = "G5";

    private TrackingError Finest => result.TrackingErrors[^1];

    public IEnumerable<Table> Tables() =>
        [Book(), Errors(), Simulated(), .. result.Safety is { } safety ? [Margins(safety)] : Array.Empty<Table>(), .. StopLoss()];

    public IEnumerable<Chart> Charts()
    {
        yield return ErrorByHedges();
        if (Finest.Simulated is { Histogram: [_, ..] bins })
        {
            double[] losses = [.. bins.Select(bin => bin.Loss)];
            var normal = Array.ConvertAll(losses, loss => StandardNormal.Density(loss / Finest.AsymptoticRmse) / Finest.AsymptoticRmse);
            yield return new($"The error of {Text.Count(Finest.Hedges, "delta hedge")}", "loss to the writer", "density",
                [
                    new($"{result.Dynamics} paths", TraceStyle.Bars, losses, [.. bins.Select(bin => bin.Density)]),
                    new("normal, by the granularity", TraceStyle.Line, losses, normal),
                ]);
        }

        if (result.Safety is { Dynamics: not null, Quotes.Count: > 1 } safety)
        {
            var quotes = safety.Quotes.OrderBy(quote => quote.Multiple).ToList();
            double[] multiples = [.. quotes.Select(quote => quote.Multiple)];
            yield return new("Success by safety multiple", "safety multiple", "probability of no loss",
            [
                new($"{safety.Dynamics} paths", TraceStyle.Line, multiples, [.. quotes.Select(quote => quote.SuccessProbability!.Value)]),
                new("normal", TraceStyle.Reference, multiples, Array.ConvertAll(multiples, StandardNormal.Cumulative)),
            ]);
        }

        if (result.Safety?.NoiseByLags is { Count: > 1 } estimates)
        {
            yield return new("Volatility noise by window", "lags", "noise",
                [new("", TraceStyle.Line, [.. estimates.Select(entry => (double)entry.Lags)], [.. estimates.Select(entry => entry.Noise)])])
            {
                Note = "Without a plateau, the volatility does not simply revert fast, and the margin depends on the window.",
            };
        }

        if (result.StopLoss!.Exceedance.OrderBy(point => point.Loss).ToList() is { Count: > 1 } points)
        {
            yield return new("The continuous stop-loss hedge", "loss", "probability of a larger loss",
                [new("", TraceStyle.Line, [.. points.Select(point => point.Loss)], [.. points.Select(point => point.Probability)])]);
        }
    }

    private static IEnumerable<Column> Headings(IEnumerable<LossQuantile> quantiles) =>
        quantiles.Select(quantile => new Column($"{quantile.Probability * 100:G6}%", "G3"));

    private static IEnumerable<object?> Values(IEnumerable<LossQuantile> quantiles) =>
        quantiles.Select(quantile => (object?)quantile.Value);

    private Table Book() => Table.OfFacts(
        $"The book that is written{(result.Instrument is { } name ? $" on {name}" : "")}",
        ("spot", result.Spot),
        ("years to expiry", result.Maturity),
        ("volatility", result.Volatility),
        ("drift", result.Drift),
        ("reversion", result.Reversion),
        ("level", result.Level),
        ("premium", result.Premium),
        ("delta", result.Delta),
        ("granularity", result.Granularity),
        ($"hedges for an RMSE of {result.TargetRmse:G6}", result.HedgesNeeded));

    private Table Errors() => new(
        "Error of the delta hedge at a constant volatility",
        ["hedges", new("asymptotic RMSE", Amount), new("% of premium", "F2"), new("exact RMSE", Amount), new("exact mean", "G3")],
        result.TrackingErrors.Select(row =>
            new object?[] { row.Hedges, row.AsymptoticRmse, 100 * row.RatioToPremium, row.Exact?.Rmse, row.Exact?.Mean }));

    private Table Simulated() =>
        new(
            $"Error on {result.Paths} {result.Dynamics} paths",
            [
                "hedges",
                new("RMSE", Amount),
                new("std. error", "G2"),
                new("mean", "G3"),
                new("skewness", "F2"),
                new("kurtosis", "F2"),
                .. Headings(Finest.Simulated?.Quantiles ?? []),
            ],
            result
                .TrackingErrors.Where(row => row.Simulated is not null)
                .Select(
                    IReadOnlyList<object?> (row) =>
                    [
                        row.Hedges,
                        row.Simulated!.Rmse,
                        row.Simulated.RmseStandardError,
                        row.Simulated.Mean,
                        row.Simulated.Skewness,
                        row.Simulated.Kurtosis,
                        .. Values(row.Simulated.Quantiles),
                    ]))
        {
            Note = "Errors are in today's money; a positive one is a loss to the writer.",
        };

    private Table Margins(SafetyReport safety) => new(
        $"Safety margin for a volatility noise of {safety.Noise:0.000e0}{(safety.Lags is { } lags ? $", at {lags} lags" : "")}",
        [
            new("multiple", "G4"), new("margin", Amount), new("cost", Amount), new("hedge ratio", Amount), new("profit", "G3"),
            new("spread", "G3"), new("success", "F3"),
        ],
        safety.Quotes.Append(safety.Required).OfType<SafetyQuote>().Select(row => new object?[]
        {
            row.Multiple, row.Margin, row.Cost, row.HedgeRatio, row.MeanProfit, row.ProfitDeviation, row.SuccessProbability,
        }))
    {
        Note = string.Join(' ', new[]
        {
            safety.Dynamics is null
                ? null
                : $"Success is the share of {safety.Dynamics} paths that end without a loss, with {Text.Count(Finest.Hedges, "hedge")}.",
            safety.Required is null ? null : "The last row reaches the target.",
            safety.NoiseByLags is []
                ? null
                : $"Noise by lags: {string.Join(", ", safety.NoiseByLags.Select(entry => $"{entry.Lags}: {entry.Noise:0.0e0}"))}.",
        }.OfType<string>()) is { Length: > 0 } note ? note : null,
    };

    private IEnumerable<Table> StopLoss()
    {
        var (stopLoss, simulated) = (result.StopLoss!, result.StopLoss!.Simulated);
        var quantiles = simulated?.Quantiles ?? stopLoss.Quantiles;
        var exact = stopLoss.Quantiles is [] ? quantiles.Select(_ => (object?)null) : Values(stopLoss.Quantiles);
        List<IReadOnlyList<object?>> rows = stopLoss.MeanLoss is null
            ? []
            : [["always", stopLoss.MeanLoss, stopLoss.ProbabilityOfNoLoss, .. exact]];
        if (simulated is not null)
        {
            rows.Add([Text.Count(Finest.Hedges, "time"), simulated.Mean, null, .. Values(quantiles)]);
        }

        yield return new(
            "Loss of the stop-loss hedge, before the time value",
            ["hedged", new("mean", Amount), new("no loss", "F3"), .. Headings(quantiles)],
            rows)
        {
            Note = "Hedging always is on a lognormal price. Hedging some times is on the simulated paths.",
        };
        yield return new(
            "Its probability of a larger loss, hedged continuously",
            ["loss", .. stopLoss.Exceedance.Select(point => new Column($"{point.Loss:G3}", "F4"))],
            stopLoss.Exceedance is [] ? [] : [["probability", .. stopLoss.Exceedance.Select(point => (object?)point.Probability)]]);
    }

    private Chart ErrorByHedges()
    {
        const int Points = 60;
        var (rows, fewest) = (result.TrackingErrors, Math.Max(1, result.TrackingErrors[0].Hedges / 4.0));
        double[] counts =
            [.. Enumerable.Range(0, Points + 1).Select(point => fewest * Math.Pow(2 * Finest.Hedges / fewest, point / (double)Points))];
        Trace At(string name, Func<TrackingError, double?> rmse) =>
            new(name, TraceStyle.Points, [.. rows.Select(row => (double)row.Hedges)], [.. rows.Select(row => rmse(row) ?? double.NaN)]);
        Trace[] traces =
        [
            new("asymptotic", TraceStyle.Line, counts, Array.ConvertAll(counts, count => result.Granularity!.Value / Math.Sqrt(count))),
            At("exact", row => row.Exact?.Rmse),
            At($"{result.Dynamics} paths", row => row.Simulated?.Rmse),
        ];
        return new("Error by number of hedges", "hedges", "RMSE", [.. traces.Where(trace => !double.IsNaN(trace.Y[0]))]);
    }
}
