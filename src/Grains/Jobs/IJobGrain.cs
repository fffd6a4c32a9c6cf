namespace CalGrid.Grains.Jobs;

/// <summary>Owns a job's progress and leases. Its key is the job's id. Every method may be repeated safely.</summary>
[Alias("job")]
internal interface IJobGrain : IGrainWithStringKey
{
    /// <summary>Stores the request and queues the job. A job that exists is left as it is.</summary>
    [Alias("submit")]
    Task SubmitAsync(JobSubmission submission);

    /// <summary>Null if there is no such job.</summary>
    [Alias("progress"), ResponseTimeout(WorkerTimeout)]
    Task<JobProgress?> GetProgressAsync();

    /// <summary>Stops a job that has not ended. Its finished shards are kept.</summary>
    [Alias("cancel")]
    Task CancelAsync();

    /// <summary>Queues a job that was stopped, or that has items which failed through a fault and not through their input.</summary>
    [Alias("resume")]
    Task ResumeAsync();

    /// <summary>Deletes all records of a job; false if it is running.</summary>
    [Alias("delete")]
    Task<bool> DeleteAsync();

    /// <summary>Hands out the next step, if there is one.</summary>
    /// <param name="isIdle">Whether the silo is running no step at all.</param>
    [Alias("lease"), ResponseTimeout(WorkerTimeout)]
    Task<LeaseOffer> LeaseAsync(Worker worker, bool isIdle);

    /// <summary>Extends leases, and gives the steps that the worker should drop.</summary>
    [Alias("renew"), ResponseTimeout(WorkerTimeout)]
    Task<Step[]> RenewAsync(Worker worker, Step[] steps);

    /// <summary>Ends a lease. A step's result counts once, however often it is reported and whoever holds the lease.</summary>
    [Alias("report"), ResponseTimeout(WorkerTimeout)]
    Task ReportAsync(Worker worker, Step step, StepReport report);

    /// <summary>Short, so that a job on a frozen silo does not keep workers from other jobs.</summary>
    private const string WorkerTimeout = "00:00:05";
}
