using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Modeling;

/// <summary>Moves a fit's filter through the observations after its last one. The parameters stay as they are.</summary>
internal static class FitUpdater
{
    // A long weekend; or, for data that is slower than daily, this many usual steps.
    private const double LongestGapDays = 5;
    private const double LongestGapSteps = 1.7;

    /// <summary>The fit as of the end of the series; null if the series holds nothing new.</summary>
    /// <exception cref="InputException">The series does not continue the fit's.</exception>
    public static Fit? Update(ReturnModel model, Fit fit, Series series, Action<string> warn)
    {
        if (fit.AsOf is not { } asOf || series.Times.IsEmpty)
        {
            throw new InputException($"The {(fit.AsOf is null ? "fit" : "series")} has no dates, so new rows cannot be told from old.");
        }

        if ((fit.Spot is null) != (series.Measure == SeriesMeasure.Return))
        {
            throw new InputException($"The fit was made from {(fit.Spot is null ? "returns" : "prices")}, and the series holds the other.");
        }

        if (series.Times[^1] <= asOf)
        {
            warn($"The series has nothing after {Text.Of(asOf)}, so version {fit.Version} stands.");
            return null;
        }

        var close = fit.Spot / model.SpotUnit(fit);
        series = series.Times.Contains(asOf) ? series : model.SeriesOf(Joined(fit, asOf, close, series));
        var first = series.Times.IndexOf(asOf) + 1;
        if (Math.Abs(series.Values[first - 1] - close ?? 0) > 1e-6 * Math.Abs(close ?? 0))
        {
            warn($"The close of {Text.Of(asOf)} is {series.Values[first - 1]:G7} here and {close:G7} in the fit. The first is used.");
        }

        var sample = ReturnSample.Between(series, first, first, first, series.Values.Length);
        var filter = model.CreateFilter(fit);
        var before = fit.Update ?? new FitUpdate(fit.Version, asOf, 0, 0);
        var total = (before.MeanLogScore * before.Observations) + filter.Advance(sample, 0, sample.Count).Sum();
        var count = before.Observations + sample.Count;
        return fit with
        {
            State = filter.State,
            AsOf = sample.AsOf,
            Spot = sample.LastClose * model.SpotUnit(fit),
            Update = before with { Observations = count, MeanLogScore = total / count },
        };
    }

    /// <summary>The new rows behind the fit's own last one. A long gap would pass for a single return, so it is refused.</summary>
    private static Series Joined(Fit fit, DateTime asOf, double? close, Series series)
    {
        var first = series.Times.Count(time => time <= asOf);
        var usualDays = (fit.To - fit.From)?.TotalDays / fit.Observations ?? 0;
        if ((series.Times[first] - asOf).TotalDays > Math.Max(LongestGapDays, LongestGapSteps * usualDays))
        {
            throw new InputException(
                $"The fit ends on {Text.Of(asOf)}, and the series resumes on {Text.Of(series.Times[first])}. "
                + $"Give the rows between, or the row of {Text.Of(asOf)} to show that there are none.");
        }

        return new Series([asOf, .. series.Times[first..]], [close ?? 0, .. series.Values[first..]], series.Measure)
        {
            Inputs = series.Inputs?.Select(input => input with { Values = [.. Known(series, input, first)] }).ToList(),
        };
    }

    private static IEnumerable<double> Known(Series series, SeriesInput input, int first) =>
        series.KnownInput(input.Name).Skip(first).Prepend(double.NaN);
}
