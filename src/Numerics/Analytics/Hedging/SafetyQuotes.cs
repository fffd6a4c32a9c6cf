using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>Quotes at any safety multiple. A path's profit is linear in the multiple, so one simulation serves them all.</summary>
internal sealed class SafetyQuotes(HedgedBook book, SafetyMargin margin, HedgeOutcomes? outcomes)
{
    public SafetyQuote At(double multiple)
    {
        var quote = new SafetyQuote(
            multiple, multiple * margin.Margin, book.Premium + (multiple * margin.Margin), book.Delta + (multiple * margin.Delta));
        if (outcomes is null)
        {
            return quote;
        }

        double[] profits = [.. outcomes.Errors.Zip(outcomes.MarginGains, (error, gain) => (multiple * gain) - error)];
        return quote with
        {
            MeanProfit = profits.Mean(),
            ProfitDeviation = profits.StandardDeviation(),
            SuccessProbability = profits.Count(profit => profit >= 0) / (double)profits.Length,
        };
    }

    /// <summary>The least multiple at which a share of the paths ends without a loss; null if there is none.</summary>
    public SafetyQuote? Reaching(double probability)
    {
        var paths = outcomes!.Errors.Zip(outcomes.MarginGains, (error, gain) => (Error: error, Gain: gain)).ToList();
        var lacking = (int)Math.Ceiling(probability * paths.Count) - paths.Count(path => path.Error <= 0);
        if (lacking <= 0)
        {
            return At(0);
        }

        // A path changes sides at most once, where its profit crosses zero. The nudge keeps rounding from undoing the last crossing.
        var crossings = paths.Where(path => path.Error > 0 ? path.Gain > 0 : path.Gain < 0).OrderBy(path => path.Error / path.Gain);
        foreach (var (error, gain) in crossings)
        {
            lacking -= Math.Sign(gain);
            if (lacking == 0)
            {
                return At(error / gain * (1 + 1e-12));
            }
        }

        return null;
    }
}
