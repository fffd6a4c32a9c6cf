using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The answer to a <see cref="CalibrateRequest"/>.</summary>
/// <param name="Fits">The fits, by instrument and then by model, in the order of the request.</param>
public sealed record CalibrateResult(IReadOnlyList<Fit> Fits) : Result
{
    private const int MostFitsReported = 24;

    // A warning about the data is the same for every model, and often for every date, so it is given once.
    internal override IEnumerable<string> AllWarnings() => Warnings.Concat(
        from fit in Fits
        from warning in fit.Warnings
        group fit by (fit.Instrument, Text: warning) into same
        let others = same.Count() > 1 ? $" and {Text.Count(same.Count() - 1, "more fit")}" : ""
        select $"{same.Key.Instrument} {same.First().Model} v{same.First().Version}{others}: {same.Key.Text}");

    internal override IEnumerable<Table> Describe() => Fits switch
    {
        [] => [],
        [var only] => FitTables.Describe(only),
        _ => [FitRanking.Of(Fits)],
    };

    internal override IEnumerable<Section> Report(IDataSource source)
    {
        // A large batch gets its ranking in full, and pages for its first fits only.
        var omitted =
            Fits.Count > MostFitsReported ? $"Only the first {MostFitsReported} of {Fits.Count} fits are shown in full." : null;
        Section[] ranking =
            Fits.Count > 1
                ? [new("Comparison", Describe(), FitCharts.Compare(Fits)) { Warnings = omitted is null ? [] : [omitted] }]
                : [];
        return ranking.Concat(Fits.Take(MostFitsReported).Select(fit => FitCharts.Page(fit, source)));
    }

    internal override Table Export() => FitTables.Export(Fits);
}
