using CalGrid.Grains.Pruning;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Grids;

/// <summary>What became of a request: it was small and has been answered, or it is now a job.</summary>
internal sealed record Submission(Result? Answer, string? Job);

/// <summary>
/// All that a user can ask of a grid, wherever it runs. A mistake in what is asked is an <see cref="Numerics.InputException"/>.
/// </summary>
internal interface IGrid : IAsyncDisposable
{
    /// <summary>Whether jobs go on after this process has ended.</summary>
    bool OutlivesProcess { get; }

    /// <summary>The stored datasets and fits, for a report. Its calls block.</summary>
    IDataSource Source { get; }

    /// <summary>Checks a request, and only then stores its new datasets and queues it.</summary>
    Task<Submission> SubmitAsync(Request request, PendingDatasets datasets, CancellationToken cancellation);

    Task<JobInfo> GetJobAsync(string job, CancellationToken cancellation);

    /// <summary>The answer of a job that has one.</summary>
    Task<Result> GetResultAsync(string job, CancellationToken cancellation);

    /// <summary>Every job, oldest first.</summary>
    Task<IReadOnlyList<JobInfo>> ListJobsAsync(CancellationToken cancellation);

    Task CancelAsync(string job, CancellationToken cancellation);

    Task ResumeAsync(string job, CancellationToken cancellation);

    /// <summary>The fits of one instrument, or of all.</summary>
    Task<IReadOnlyList<FitInfo>> ListFitsAsync(string? instrument, CancellationToken cancellation);

    /// <summary>A fit; the current one if <paramref name="version"/> is null.</summary>
    Task<Fit> GetFitAsync(string instrument, string model, int? version, CancellationToken cancellation);

    /// <summary>Makes a version current.</summary>
    Task UseFitAsync(string instrument, string model, int version, CancellationToken cancellation);

    /// <summary>Deletes old jobs and fits, and the datasets that nothing uses any more.</summary>
    Task<Pruned> PruneAsync(Retention retention, CancellationToken cancellation);
}
