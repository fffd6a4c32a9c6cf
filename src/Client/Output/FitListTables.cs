using CalGrid.Client.Grids;
using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Output;

/// <summary>Shows the history of stored fits.</summary>
internal static class FitListTables
{
    public static Table Describe(IEnumerable<FitInfo> fits) => new(
        "Fits",
        [
            "instrument", "model", "version", "state", "as of", "obs", new("log-lik", "F2"), new("RMSE", "G5"), new("test score", "F4"),
            "stored (UTC)",
        ],
        fits.Select(fit => new object?[]
        {
            fit.Instrument, fit.Model, fit.Version, string.Join(' ', fit.States), fit.AsOf, fit.Observations, fit.LogLikelihood, fit.Rmse,
            fit.Test?.MeanLogScore, Cells.ToSecond(fit.Created),
        }));

    public static Table Export(IEnumerable<FitInfo> fits) => new(
        "Fits",
        [
            "instrument", "model", "version", "current", "sound", "provisional", "job", "created", "asOf", "observations", "logLikelihood",
            "rmse", "testObservations", "meanLogScore",
        ],
        fits.Select(fit => new object?[]
        {
            fit.Instrument, fit.Model, fit.Version, fit.Current, fit.Sound, fit.Provisional, fit.Job, fit.Created, fit.AsOf,
            fit.Observations, fit.LogLikelihood, fit.Rmse, fit.Test?.Observations, fit.Test?.MeanLogScore,
        }));
}
