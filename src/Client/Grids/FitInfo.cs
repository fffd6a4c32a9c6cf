using CalGrid.Grains.Instruments;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Client.Grids;

/// <summary>One line of an instrument's fit history.</summary>
/// <param name="Current">Whether forecasts and prices use this version when none is named.</param>
/// <param name="Created">When the fit was stored, in UTC.</param>
internal sealed record FitInfo(
    string Instrument,
    string Model,
    int Version,
    bool Current,
    bool Sound,
    bool Provisional,
    string Job,
    DateTime Created,
    DateTime? AsOf,
    int Observations,
    double? LogLikelihood,
    double? Rmse,
    TestScore? Test)
{
    /// <summary>The words that mark it in a list.</summary>
    internal IEnumerable<string> States =>
        new[] { Current ? "current" : null, Sound ? null : "unsound", Provisional ? "provisional" : null }.OfType<string>();

    public static IEnumerable<FitInfo> Of(string instrument, InstrumentState index) =>
        index.Fits.OrderBy(fit => fit.Model, StringComparer.Ordinal).Select(fit => new FitInfo(
            instrument,
            fit.Model,
            fit.Version,
            index.CurrentVersion(fit.Model) == fit.Version,
            fit.Sound,
            fit.Provisional,
            fit.Origin.Split('/')[0],
            fit.Created,
            fit.AsOf,
            fit.Observations,
            fit.LogLikelihood,
            fit.Rmse,
            fit.Test));
}
