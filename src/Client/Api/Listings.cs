using CalGrid.Client.Grids;
using CalGrid.Grains.Jobs;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Client.Api;

/// <summary>The answer that lists jobs.</summary>
internal sealed record JobList(IReadOnlyList<JobInfo> Jobs);

/// <summary>The answer that lists fits.</summary>
internal sealed record FitList(IReadOnlyList<FitInfo> Fits);

/// <summary>The answer that lists models.</summary>
internal sealed record ModelList(IReadOnlyList<ModelInfo> Models);

/// <summary>The answer that lists silos.</summary>
internal sealed record SiloList(IReadOnlyList<SiloLoad> Silos);

/// <summary>The answer that lists instruments.</summary>
internal sealed record InstrumentList(IReadOnlyList<InstrumentInfo> Instruments);

/// <summary>An instrument, with the number of its fits and the current version of each model.</summary>
internal sealed record InstrumentInfo(string Instrument, int Fits, IReadOnlyDictionary<string, int> Current, DateTime LastFitted)
{
    public static IReadOnlyList<InstrumentInfo> Of(IEnumerable<FitInfo> fits) =>
    [
        .. fits.GroupBy(fit => fit.Instrument).Select(own => new InstrumentInfo(
            own.Key,
            own.Count(),
            own.Where(fit => fit.Current).ToDictionary(fit => fit.Model, fit => fit.Version),
            own.Max(fit => fit.Created))),
    ];
}

/// <summary>The body that makes a version current.</summary>
internal sealed record VersionChoice(int Version);
