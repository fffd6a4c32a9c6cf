using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Requests;

/// <summary>
/// Runs requests in a plain loop on the calling thread, and keeps datasets and fits in memory.
/// Its answers are those of the grid, bit for bit. Not thread-safe.
/// </summary>
public sealed class LocalRunner : IDataSource
{
    private readonly Dictionary<string, MarketData> _datasets = [];
    private readonly Dictionary<(string Instrument, string Model), List<Fit>> _fits = [];
    private readonly Dictionary<(string Instrument, string Model), Fit> _current = [];

    /// <summary>Keeps data for later requests.</summary>
    /// <param name="data">The observations of one instrument.</param>
    /// <returns>The id by which a request names the data.</returns>
    public string AddDataset(MarketData data)
    {
        ArgumentNullException.ThrowIfNull(data);
        var id = DatasetFormat.IdOf(DatasetFormat.Write(data));
        _datasets[id] = data;
        return id;
    }

    /// <summary>Runs a request to its end. An instrument that cannot be handled is listed in <see cref="Result.Failures"/>.</summary>
    /// <typeparam name="TResult">The type of the answer.</typeparam>
    /// <param name="request">What to compute.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The request is wrong as a whole.</exception>
    public TResult Run<TResult>(Request<TResult> request, CancellationToken cancellation = default)
        where TResult : Result
    {
        ArgumentNullException.ThrowIfNull(request);
        var resolved = request.Resolve(this);
        var items = RunItems(resolved, this, cancellation).Select(item => item with { Fits = [.. item.Fits.Select(Keep)] });
        return (TResult)Result.Of(resolved, [.. items], job: null);
    }

    MarketData IDataSource.GetDataset(string id) => _datasets.GetValueOrDefault(id) ?? throw new InputException($"Unknown dataset '{id}'.");

    int? IDataSource.FindCurrentVersion(string instrument, string model) => Find(instrument, model, null)?.Version;

    Fit IDataSource.GetFit(string instrument, string model, int? version) => Find(instrument, model, version)
        ?? throw new InputException($"'{instrument}' has no {(version is null ? "sound" : $"version {version} of a")} {model} fit.");

    /// <summary>Answers a resolved request that stores nothing.</summary>
    internal static Result Answer(Request request, IDataSource source, CancellationToken cancellation) =>
        Result.Of(request, [.. RunItems(request, source, cancellation)], job: null);

    private static IEnumerable<ItemResult> RunItems(Request request, IDataSource source, CancellationToken cancellation) =>
        request.Split().Select(item => item.Attempt(source).Run(cancellation));

    private Fit? Find(string instrument, string model, int? version) => version is null
        ? _current.GetValueOrDefault((instrument, model))
        : _fits.GetValueOrDefault((instrument, model))?.Find(fit => fit.Version == version);

    private Fit Keep(Fit fit)
    {
        _fits.TryAdd((fit.Instrument, fit.Model), []);
        var versions = _fits[(fit.Instrument, fit.Model)];
        versions.Add(fit with { Version = versions.Count + 1 });
        if (Fit.BecomesCurrent(fit.Sound, fit.Provisional, Find(fit.Instrument, fit.Model, null)?.Provisional))
        {
            _current[(fit.Instrument, fit.Model)] = versions[^1];
        }

        return versions[^1];
    }
}
