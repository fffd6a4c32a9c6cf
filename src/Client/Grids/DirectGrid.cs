using CalGrid.Grains;
using CalGrid.Grains.Instruments;
using CalGrid.Grains.Jobs;
using CalGrid.Grains.Pruning;
using CalGrid.Grains.Storage;
using CalGrid.Numerics;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;
using CalGrid.Silo.Embedded;

namespace CalGrid.Client.Grids;

/// <summary>A grid reached through its store and its grains. Reads go to the store; changes go to the grain that owns the record.</summary>
internal sealed class DirectGrid(ISiloLink link, RequestFormat format, Patience patience) : IGrid
{
    private const int UploadsAtOnce = 8;

    public bool OutlivesProcess => link.OutlivesProcess;

    public IDataSource Source { get; } = new StoreDataSource(() => link.Store);

    public ISiloLink Link => link;

    public JobRecords Jobs => new(link.Store, format);

    public FitRecords Fits => new(link.Store);

    public async Task<Submission> SubmitAsync(Request request, PendingDatasets datasets, CancellationToken cancellation)
    {
        var source = datasets.Over(Source);
        var resolved = request.Resolve(source);
        if (resolved.IsLight(source))
        {
            return new Submission(LocalRunner.Answer(resolved, source, cancellation), Job: null);
        }

        await AddDatasetsAsync(datasets, cancellation);
        var job = JobClient.NewId();
        await QueueAsync(job, resolved, fingerprint: null, cancellation);
        return new Submission(Answer: null, job);
    }

    public async Task AddDatasetsAsync(PendingDatasets datasets, CancellationToken cancellation)
    {
        await link.GetGrainsAsync(cancellation);
        await Parallel.ForEachAsync(
            datasets.Contents,
            new ParallelOptions { MaxDegreeOfParallelism = UploadsAtOnce, CancellationToken = cancellation },
            async (content, _) => await new DatasetRecords(link.Store).AddAsync(content, DateTime.UtcNow));
    }

    /// <summary>Makes a resolved request a job, unless a job has that id already.</summary>
    public async Task QueueAsync(string job, Request resolved, string? fingerprint, CancellationToken cancellation) =>
        await (await ConnectAsync(cancellation)).SubmitAsync(job, resolved, fingerprint, cancellation);

    public async Task<IReadOnlyList<SiloLoad>> ListSilosAsync(CancellationToken cancellation) =>
        await patience.RunAsync((await link.GetGrainsAsync(cancellation)).GetQueue().GetSilosAsync, cancellation);

    public async Task<JobInfo> GetJobAsync(string job, CancellationToken cancellation) =>
        await DescribeAsync(job, await Jobs.ReadStateAsync(job), cancellation);

    public Task<Result> GetResultAsync(string job, CancellationToken cancellation) => Jobs.ReadResultAsync(job);

    public async Task<IReadOnlyList<JobInfo>> ListJobsAsync(CancellationToken cancellation) =>
        await Task.WhenAll((await Jobs.ListAsync()).Select(job => DescribeAsync(job.Job, job.State, cancellation)));

    public async Task CancelAsync(string job, CancellationToken cancellation)
    {
        await Jobs.ReadStateAsync(job);
        if (link.IsHeldByAnother)
        {
            await CancelRequests.LeaveAsync(link.Store, job);
            await this.WaitAsync(job, report: null, cancellation);
        }

        if (!link.IsHeldByAnother)
        {
            await (await ConnectAsync(cancellation)).CancelAsync(job, cancellation);
        }
    }

    public async Task ResumeAsync(string job, CancellationToken cancellation)
    {
        if ((await Jobs.ReadStateAsync(job)).Status != JobStatus.Completed)
        {
            await (await ConnectAsync(cancellation)).ResumeAsync(job, cancellation);
        }
    }

    public async Task<IReadOnlyList<FitInfo>> ListFitsAsync(string? instrument, CancellationToken cancellation)
    {
        var fits = new List<FitInfo>();
        foreach (var name in instrument is null ? await Fits.ListInstrumentsAsync() : [instrument])
        {
            cancellation.ThrowIfCancellationRequested();
            fits.AddRange(FitInfo.Of(name, await Fits.ReadInstrumentAsync(name)));
        }

        return fits;
    }

    public Task<Fit> GetFitAsync(string instrument, string model, int? version, CancellationToken cancellation) =>
        Fits.ReadAsync(instrument, model, version);

    public async Task UseFitAsync(string instrument, string model, int version, CancellationToken cancellation)
    {
        await Fits.ReadAsync(instrument, model, version);
        var grain = (await link.GetGrainsAsync(cancellation)).GetGrain<IInstrumentGrain>(instrument);
        if (!await patience.RunAsync(() => grain.UseAsync(model, version), cancellation))
        {
            throw new InputException($"Version {version} of the {model} fit of '{instrument}' has just been pruned.");
        }
    }

    public async Task<Pruned> PruneAsync(Retention retention, CancellationToken cancellation)
    {
        var grains = await link.GetGrainsAsync(cancellation);
        return await new Pruner(link.Store, grains, patience, TimeProvider.System).RunAsync(retention, cancellation);
    }

    public ValueTask DisposeAsync() => link.DisposeAsync();

    private async Task<JobClient> ConnectAsync(CancellationToken cancellation) =>
        new(await link.GetGrainsAsync(cancellation), format, patience);

    private async Task<JobInfo> DescribeAsync(string job, JobState state, CancellationToken cancellation)
    {
        var info = new JobInfo(job, state.Status, state.Command, state.Summary, state.Items, state.Created, state.Ended);
        if (info.HasResult)
        {
            return info with { ItemsDone = state.Items };
        }

        if (state.Status == JobStatus.Running && link.HasSilo)
        {
            var progress = await (await ConnectAsync(cancellation)).GetProgressAsync(job, cancellation);
            return progress.Status != JobStatus.Running ? await GetJobAsync(job, cancellation) : info with
            {
                ItemsDone = progress.ItemsDone,
                StepsDone = progress.StepsDone,
                StepsLeft = progress.StepsLeft,
                StepsRunning = progress.StepsRunning,
                SecondsLeft = progress.SecondsLeft,
            };
        }

        // The process that ran an embedded job may have been killed before it could say so.
        var isAbandoned = state.Status == JobStatus.Running && !link.IsHeldByAnother;
        var (itemsDone, stepsDone) = await Jobs.CountStoredAsync(job, state.Items);
        return info with { Status = isAbandoned ? JobStatus.Interrupted : state.Status, ItemsDone = itemsDone, StepsDone = stepsDone };
    }
}
