using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The answer to a <see cref="CalibrateRequest"/>.</summary>
/// <param name="Fits">The fits, by instrument and then by model, in the order of the request.</param>
public sealed record CalibrateResult(IReadOnlyList<Fit> Fits) : Result
{
    internal override IEnumerable<string> AllWarnings() =>
        Warnings.Concat(Fits.SelectMany(fit => fit.Warnings.Select(warning => $"{fit.Instrument} {fit.Model} v{fit.Version}: {warning}")));

    internal override IEnumerable<Table> Describe() => Fits switch
    {
        [] => [],
        [var only] => FitTables.Describe(only),
        _ => [FitRanking.Of(Fits)],
    };

    internal override Table Export() => FitTables.Export(Fits);
}
