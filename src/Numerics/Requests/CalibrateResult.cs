using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The answer to a <see cref="CalibrateRequest"/>.</summary>
/// <param name="Fits">The fits, by instrument and then by model, in the order of the request.</param>
public sealed record CalibrateResult(IReadOnlyList<Fit> Fits) : Result
{
    private const int MostFitsReported = 24;

    internal override IEnumerable<string> AllWarnings() =>
        Warnings.Concat(Fits.SelectMany(fit => fit.Warnings.Select(warning => $"{fit.Instrument} {fit.Model} v{fit.Version}: {warning}")));

    internal override IEnumerable<Table> Describe() => Fits switch
    {
        [] => [],
        [var only] => FitTables.Describe(only),
        _ => [FitRanking.Of(Fits)],
    };

    internal override IEnumerable<Section> Report(IDataSource source)
    {
        // A large batch gets its ranking in full, and pages for its first fits only.
        var omitted = Fits.Count > MostFitsReported ? $"Only the first {MostFitsReported} of {Fits.Count} fits are shown in full." : null;
        Section[] ranking = Fits.Count > 1 ? [new("Comparison", Describe(), FitCharts.Compare(Fits)) { Warnings = omitted is null ? [] : [omitted] }] : [];
        return ranking.Concat(Fits.Take(MostFitsReported).Select(fit => FitCharts.Page(fit, source)));
    }

    internal override Table Export() => FitTables.Export(Fits);
}
