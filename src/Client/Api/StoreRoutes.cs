using CalGrid.Client.Files;
using CalGrid.Client.Grids;
using CalGrid.Grains.Pruning;
using CalGrid.Grains.Storage;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;
using Microsoft.AspNetCore.Http;

namespace CalGrid.Client.Api;

/// <summary>The routes that look at the store and the catalog, or change the store.</summary>
internal sealed class StoreRoutes(Service service)
{
    private const string Fit = "/v1/instruments/{id}/fits/{model}";

    public IEnumerable<Route> All =>
    [
        new("POST", "/v1/datasets", Access.Write, "Store a market data file, sent as the body or as a form's one file.", UploadAsync)
        {
            Query = ["name", "instrument", .. ReadOptions.Flags.Select(flag => flag.Name)],
            Takes = typeof(Stream),
            Gives = [(201, typeof(Upload))],
        },
        new("GET", "/v1/datasets/{id}", Access.Read, "A dataset in its stored form.", DownloadAsync)
        {
            Gives = [(200, typeof(Stream))],
        },
        List("/v1/instruments", "List the instruments.", async http => new InstrumentList(
            InstrumentInfo.Of(await FitsAsync(http, null)))),
        List("/v1/fits", "List the fits of every instrument.", async http => new FitList(await FitsAsync(http, null))),
        List("/v1/instruments/{id}/fits", "List an instrument's fits.", async http => new FitList(
            await FitsAsync(http, Route.Value(http, "id")))),
        List(Fit, "One fit in full: the current one, unless a version is given.", GetFitAsync) with
        {
            Query = ["version"],
        },
        new("PUT", $"{Fit}/current", Access.Write, "Make a version current.", UseFitAsync)
        {
            Takes = typeof(VersionChoice),
            Gives = [(200, typeof(FitList))],
        },
        List("/v1/models", "The catalog, with each model's settings and parameters.", _ =>
            Task.FromResult(new ModelList(Catalog.Models))),
        List("/v1/silos", "The silos and their load.", async http => new SiloList(
            await service.Grid.ListSilosAsync(http.RequestAborted))),
        new("POST", "/v1/prune", Access.Write, "Delete old jobs and fits. Ages are as 30d or 12h.", PruneAsync)
        {
            Takes = typeof(Retention),
            Gives = [(200, typeof(Pruned))],
        },
    ];

    /// <summary>The name and bytes of a form's one file.</summary>
    public static async Task<(string Name, byte[] Content)> ReadFormFileAsync(HttpContext http, ApiSettings limits)
    {
        ApiJson.LimitBody(http, limits.MaxUploadBytes);
        try
        {
            // The form is held in memory, since a container's disk may be read-only.
            var options = new Microsoft.AspNetCore.Http.Features.FormOptions
            {
                MultipartBodyLengthLimit = int.MaxValue,
                MemoryBufferThreshold = int.MaxValue,
            };
            var file = (await http.Request.ReadFormAsync(options, http.RequestAborted)).Files is [{ Length: > 0 } only]
                ? only
                : throw new InvalidDataException("It must hold exactly one file, which is not empty.");
            var content = new byte[file.Length];
            await file.OpenReadStream().ReadExactlyAsync(content, http.RequestAborted);
            return (file.FileName.Split('/', '\\')[^1], content);
        }
        catch (Exception error)
            when (error is InvalidDataException or InvalidOperationException or (IOException and not BadHttpRequestException))
        {
            throw new RefusedException(StatusCodes.Status400BadRequest, $"The form cannot be read. {error.Message}");
        }
    }

    private static Route List<T>(string path, string summary, Func<HttpContext, Task<T>> read)
        where T : notnull =>
        new("GET", path, Access.Read, summary, async http => await ApiJson.WriteAsync(http, await read(http)))
        {
            Gives = [(200, typeof(T))],
        };

    private Task<IReadOnlyList<FitInfo>> FitsAsync(HttpContext http, string? instrument) =>
        service.Grid.ListFitsAsync(instrument, http.RequestAborted);

    private Task<Fit> GetFitAsync(HttpContext http) =>
        service.Grid.GetFitAsync(
            Route.Value(http, "id"),
            Catalog.Find(Route.Value(http, "model")).Id,
            Query.Of(http).Integer("version"),
            http.RequestAborted);

    private async Task UseFitAsync(HttpContext http)
    {
        var choice = ApiJson.Parse<VersionChoice>(await ApiJson.ReadBytesAsync(http));
        await service.UseFitAsync(Route.Value(http, "id"), Route.Value(http, "model"), choice.Version, http.RequestAborted);
        await ApiJson.WriteAsync(http, new FitList(await FitsAsync(http, Route.Value(http, "id"))));
    }

    private async Task UploadAsync(HttpContext http)
    {
        var query = Query.Of(http);
        var isForm = http.Request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true;
        ApiJson.LimitBody(http, service.Settings.MaxUploadBytes);
        var (name, content) = isForm ? await ReadFormFileAsync(http, service.Settings) : ("upload", await ApiJson.ReadBytesAsync(http));
        var upload =
            http.Request.ContentType == ApiJson.DatasetType
                ? await StoreAsync(
                    await service.OffloadAsync(() => ApiJson.Parse<MarketData>(content)),
                    query.Word("instrument") ?? name,
                    http.RequestAborted)
                : await service.UploadAsync(
                    query.Word("name") ?? name, content, query.Word("instrument"), ReadOptions.None.With(query.Word), http.RequestAborted);
        await ApiJson.WriteAsync(http, upload, StatusCodes.Status201Created);
    }

    private async Task<Upload> StoreAsync(MarketData data, string instrument, CancellationToken cancellation)
    {
        var datasets = new PendingDatasets();
        var id = datasets.Add(data);
        await service.Grid.AddDatasetsAsync(datasets, cancellation);
        return new Upload([new InstrumentData(instrument, id)], []);
    }

    private async Task DownloadAsync(HttpContext http)
    {
        var content = await new DatasetRecords(service.Grid.Link.Store).ReadContentAsync(Route.Value(http, "id"));
        http.Response.ContentType = ApiJson.DatasetType;
        await http.Response.Body.WriteAsync(content, http.RequestAborted);
    }

    private async Task PruneAsync(HttpContext http)
    {
        var retention = ApiJson.Parse<Retention>(await ApiJson.ReadBytesAsync(http));
        retention.Validate();
        var pruned = await service.Grid.PruneAsync(retention, http.RequestAborted);
        service.Fits.Clear();
        await ApiJson.WriteAsync(http, pruned);
    }
}
