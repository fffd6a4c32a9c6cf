using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>The transitions of a training window, in decimals and years.</summary>
/// <param name="Steps">The length of each. One that spans missing dates is longer than the usual step.</param>
internal sealed record RateHistory(double[] From, double[] To, double[] Steps, ReturnScale Scale, IReadOnlyList<string> Warnings)
{
    // No market has paid this much in percent for long, so larger values are prices.
    private const double LargestUsualPercent = 200;

    public int Count => From.Length;

    /// <summary>The size of a typical rate.</summary>
    public double Level { get; } = From.Average(Math.Abs);

    public double Highest => From.Max(Math.Abs);

    public static RateHistory Of(ReturnSample sample, SettingValues settings)
    {
        var (series, first, count, warnings) = (sample.Source, sample.First, sample.Training.Length, new List<string>());
        var unit = UnitOf(series, settings, warnings);
        var given = settings.Find(ShortRateSettings.StepsPerYear);
        var clock = given is null && !series.Times.IsEmpty
            ? SeriesClock.Of(series.Times.AsSpan(first - 1, count + 1))
            : SeriesClock.Even(given ?? SeriesClock.TradingDays, count);
        if (given is null && series.Times.IsEmpty)
        {
            warnings.Add("The series has no dates, so it is taken as daily. If it is not, give --set steps-per-year=N.");
        }

        // A longer gap says little, and is beyond the reach of the series.
        var longest = Math.Max(1, 3 / clock.StepsPerYear);
        int[] kept = [.. Enumerable.Range(0, count).Where(step => clock.Steps[step] <= longest)];
        if (kept.Length < count)
        {
            warnings.Add($"{Text.Count(count - kept.Length, "step")} across a gap of over a year will not count in the likelihood.");
        }

        var scale = new ReturnScale(unit, clock.StepsPerYear);
        return new RateHistory(
            Array.ConvertAll(kept, step => series.Values[first + step - 1] * scale.Fraction),
            Array.ConvertAll(kept, step => series.Values[first + step] * scale.Fraction),
            Array.ConvertAll(kept, step => clock.Steps[step]),
            scale,
            warnings);
    }

    // The whole file is looked at, since in the years near zero a percentage looks like a decimal.
    private static ReturnUnit UnitOf(Series series, SettingValues settings, List<string> warnings)
    {
        if (settings.Get(ShortRateSettings.Unit) is not ReturnUnit.Auto and var given)
        {
            return given;
        }

        if (!RateUnits.ArePercent(series.Values))
        {
            warnings.AddRange(
                RateUnits.Doubt(series.Values) is { } doubt ? [$"The rates {doubt}. If they are percent, give --set unit=percent."] : []);
            return ReturnUnit.Fraction;
        }

        warnings.Add(
            "The rates are read as percent, and the parameters are in decimals. If they are not percent, give --set unit=fraction.");
        if (series.Values.Max() > LargestUsualPercent)
        {
            warnings.Add($"The values reach {series.Values.Max():G6}, so they look like prices and not like interest rates.");
        }

        return ReturnUnit.Percent;
    }
}
