using System.Net;
using CalGrid.Client.Api;
using CalGrid.Grains.Pruning;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Grids;

/// <summary>A grid reached through the HTTP API of <c>calgrid serve</c>.</summary>
/// <param name="lifetime">Cancels the blocking calls of <see cref="Source"/>.</param>
internal sealed class HttpGrid(ApiCaller api, CancellationToken lifetime) : IGrid, IDataSource
{
    public bool OutlivesProcess => true;

    public IDataSource Source => this;

    public async Task<Submission> SubmitAsync(Request request, PendingDatasets datasets, CancellationToken cancellation)
    {
        if (datasets.Contents.Count > 0)
        {
            // Checked here first, so that a mistaken request leaves no dataset on the server.
            request.Resolve(datasets.Over(this));
            await Parallel.ForEachAsync(datasets.Contents, cancellation, async (content, stop) =>
                await api.SendAsync(HttpMethod.Post, "v1/datasets", (content, ApiJson.DatasetType), stop));
        }

        var (status, body) = await api.SendJsonAsync(HttpMethod.Post, "v1/answers", RequestFormat.Standard.Write(request), cancellation);
        return status == HttpStatusCode.Accepted
            ? new Submission(Answer: null, api.Read<JobInfo>(body).Job)
            : new Submission(ReadResult(body, RequestFormat.Standard.CommandOf(request)), Job: null);
    }

    public Task<JobInfo> GetJobAsync(string job, CancellationToken cancellation) => api.GetAsync<JobInfo>(JobPath(job), cancellation);

    public async Task<Result> GetResultAsync(string job, CancellationToken cancellation)
    {
        var (_, body) = await api.SendAsync(HttpMethod.Get, JobPath(job), body: null, cancellation);
        return ReadResult(body, api.Read<JobInfo>(body).Command);
    }

    public async Task<IReadOnlyList<JobInfo>> ListJobsAsync(CancellationToken cancellation) =>
        (await api.GetAsync<JobList>("v1/jobs", cancellation)).Jobs;

    public Task CancelAsync(string job, CancellationToken cancellation) =>
        api.SendAsync(HttpMethod.Delete, JobPath(job), body: null, cancellation);

    public async Task ResumeAsync(string job, CancellationToken cancellation)
    {
        // Waiting for a job changes nothing, and so needs no read-write key.
        if ((await GetJobAsync(job, cancellation)).Status is not (JobStatus.Running or JobStatus.Completed))
        {
            await api.SendAsync(HttpMethod.Post, $"{JobPath(job)}/resume", body: null, cancellation);
        }
    }

    public async Task<IReadOnlyList<FitInfo>> ListFitsAsync(string? instrument, CancellationToken cancellation) =>
        (await api.GetAsync<FitList>(instrument is null ? "v1/fits" : FitsPath(instrument), cancellation)).Fits;

    public Task<Fit> GetFitAsync(string instrument, string model, int? version, CancellationToken cancellation) =>
        api.GetAsync<Fit>($"{FitsPath(instrument)}/{model}?version={version}", cancellation);

    public Task UseFitAsync(string instrument, string model, int version, CancellationToken cancellation) =>
        api.SendJsonAsync(HttpMethod.Put, $"{FitsPath(instrument)}/{model}/current", new VersionChoice(version), cancellation);

    public async Task<Pruned> PruneAsync(Retention retention, CancellationToken cancellation) =>
        api.Read<Pruned>((await api.SendJsonAsync(HttpMethod.Post, "v1/prune", retention, cancellation)).Body);

    public MarketData GetDataset(string id) =>
        DatasetFormat.Read(
            api.SendAsync(HttpMethod.Get, $"v1/datasets/{Uri.EscapeDataString(id)}", body: null, lifetime).GetAwaiter().GetResult().Body);

    public int? FindCurrentVersion(string instrument, string model)
    {
        try
        {
            return GetFit(instrument, model, version: null).Version;
        }
        catch (Numerics.InputException missing) when (missing.IsNotFound)
        {
            return null;
        }
    }

    public Fit GetFit(string instrument, string model, int? version) =>
        GetFitAsync(instrument, model, version, lifetime).GetAwaiter().GetResult();

    public ValueTask DisposeAsync()
    {
        api.Dispose();
        return ValueTask.CompletedTask;
    }

    private static string JobPath(string job) => $"v1/jobs/{Uri.EscapeDataString(job)}";

    private static string FitsPath(string instrument) => $"v1/instruments/{Uri.EscapeDataString(instrument)}/fits";

    private Result ReadResult(byte[] body, string command) =>
        (Result)api.Read(body, RequestFormat.Standard.Kinds.First(kind => kind.Command == command).Result);
}
