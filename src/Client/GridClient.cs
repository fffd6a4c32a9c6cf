using CalGrid.Client.Files;
using CalGrid.Client.Grids;
using CalGrid.Grains;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;
using CalGrid.Silo.Embedded;
using CalGrid.Silo.Settings;

namespace CalGrid.Client;

/// <summary>
/// Runs requests on a grid, and keeps their fits in its store. Its answers are those of <see cref="LocalRunner"/>. Not thread-safe.
/// </summary>
public sealed class GridClient : IAsyncDisposable
{
    private readonly IGrid _grid;
    private PendingDatasets _datasets = new();

    private GridClient(IGrid grid) => _grid = grid;

    /// <summary>Uses a silo inside this process, which starts with the first job and needs no server.</summary>
    /// <param name="store">The store folder, which is created if need be.</param>
    /// <param name="threads">The compute threads; by default one a core.</param>
    public static GridClient Embedded(string store, int? threads = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(store);
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        var options = new GridOptions { Threads = threads ?? Environment.ProcessorCount };
        return new GridClient(GridFactory.Embedded(new StoreFolder(store), options, Say));
    }

    /// <summary>Uses a cluster, which is joined with the first request that needs it.</summary>
    /// <param name="redis">The cluster's Redis, as <c>HOST:PORT</c> or a StackExchange.Redis connection string.</param>
    /// <param name="configurationFile">A JSON file of further settings, such as certificates;
    /// <c>CALGRID_</c> variables are read too.</param>
    /// <exception cref="InputException">A setting is not valid.</exception>
    public static GridClient Cluster(string redis, string? configurationFile = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(redis);
        var flags = new Dictionary<string, string?> { [nameof(HostSettings.Redis)] = redis };
        var settings = SettingSources.Load(configurationFile, flags).Bind<HostSettings>(Say);
        return new GridClient(
            GridFactory.Cluster(settings, RequestFormat.Standard, GridFactory.ClientPatience, Say, CancellationToken.None));
    }

    /// <summary>Keeps data for later requests. It is stored with the next job.</summary>
    /// <param name="data">The observations of one instrument.</param>
    /// <returns>The id by which a request names the data.</returns>
    public string AddDataset(MarketData data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return _datasets.Add(data);
    }

    /// <summary>Reads a market data file as the tool does, and keeps its instruments' data for later requests.</summary>
    /// <param name="path">The file.</param>
    /// <param name="instrument">Picks one of its symbols, or names its only instrument.</param>
    /// <param name="warn">Is told what looks wrong in the file; by default that goes to the trace.</param>
    /// <exception cref="InputException">The file cannot be read, or has more than one reading.</exception>
    public IReadOnlyList<InstrumentData> AddFile(string path, string? instrument = null, Action<string>? warn = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return
        [
            .. MarketFile.Read(path, instrument, warn ?? Say).Select(read => new InstrumentData(read.Instrument, AddDataset(read.Data))),
        ];
    }

    /// <summary>Runs a request to its end. An instrument that cannot be handled is listed in <see cref="Result.Failures"/>.</summary>
    /// <typeparam name="TResult">The type of the answer.</typeparam>
    /// <param name="request">What to compute.</param>
    /// <param name="cancellation">Stops the waiting, and not the job.</param>
    /// <exception cref="InputException">The request is wrong as a whole.</exception>
    /// <exception cref="OperationCanceledException">The waiting was stopped, or someone cancelled the job.</exception>
    public async Task<TResult> RunAsync<TResult>(Request<TResult> request, CancellationToken cancellation = default)
        where TResult : Result
    {
        ArgumentNullException.ThrowIfNull(request);
        var submission = await _grid.SubmitAsync(request, _datasets, cancellation).ConfigureAwait(false);
        if (submission.Job is not { } job)
        {
            return (TResult)submission.Answer!;
        }

        _datasets = new PendingDatasets();
        var info = await _grid.WaitAsync(job, report: null, cancellation).ConfigureAwait(false);
        return info.HasResult
            ? (TResult)await _grid.GetResultAsync(job, cancellation).ConfigureAwait(false)
            : throw new OperationCanceledException($"Job {job} was {Json.NameOf(info.Status)}.");
    }

    /// <summary>Stops an embedded silo, or leaves a cluster.</summary>
    public ValueTask DisposeAsync() => _grid.DisposeAsync();

    private static void Say(string message) => System.Diagnostics.Trace.WriteLine(message);
}
