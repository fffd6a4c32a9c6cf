using System.Collections.Concurrent;
using CalGrid.Client.Grids;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Api;

/// <summary>
/// The fits that a server prices from. A fit never changes, so it can be kept; only which version is current is asked again,
/// when the answer is older than <see cref="Freshness"/> or this server has itself seen a change.
/// </summary>
internal sealed class FitCache(DirectGrid grid, TimeProvider time) : IDataSource
{
    private const int MostEntries = 4096;

    private static readonly TimeSpan Freshness = TimeSpan.FromMilliseconds(50);

    private readonly ConcurrentDictionary<(string Instrument, string Model, int Version), Fit> _fits = [];
    private ConcurrentDictionary<(string Instrument, string Model), (int Version, long Asked)> _current = [];

    /// <summary>Loads a fit without blocking, so that <see cref="GetFit"/> finds it.</summary>
    public async ValueTask<Fit> LoadAsync(string instrument, string model, int? version)
    {
        var number = version ?? await CurrentVersionAsync(instrument, model);
        if (number is { } known && _fits.TryGetValue((instrument, model, known), out var fit))
        {
            return fit;
        }

        if (_fits.Count >= MostEntries)
        {
            Clear();
        }

        fit = await grid.Fits.ReadAsync(instrument, model, number);
        return _fits[(instrument, model, fit.Version)] = fit;
    }

    // A lookup that is under way writes to the dictionary that it began with, so it cannot bring back a stale version.
    public void ForgetCurrentVersions() => _current = [];

    public void Clear()
    {
        ForgetCurrentVersions();
        _fits.Clear();
    }

    public MarketData GetDataset(string id) => grid.Source.GetDataset(id);

    public int? FindCurrentVersion(string instrument, string model) => grid.Source.FindCurrentVersion(instrument, model);

    public Fit GetFit(string instrument, string model, int? version) =>
        version is { } number && _fits.TryGetValue((instrument, model, number), out var fit)
            ? fit
            : grid.Source.GetFit(instrument, model, version);

    private async ValueTask<int?> CurrentVersionAsync(string instrument, string model)
    {
        var current = _current;
        if (current.TryGetValue((instrument, model), out var known) && time.GetElapsedTime(known.Asked) < Freshness)
        {
            return known.Version;
        }

        var asked = time.GetTimestamp();
        var version = (await grid.Fits.FindInstrumentAsync(instrument))?.CurrentVersion(model);
        if (version is { } number)
        {
            current[(instrument, model)] = (number, asked);
        }

        return version;
    }
}
