using CalGrid.Numerics.Requests;

namespace CalGrid.Grains.Jobs;

/// <summary>A job's stored header. It has a fixed size: the request and all progress are records of their own.</summary>
/// <param name="Summary">The instruments and models, in a few words.</param>
/// <param name="Items">The parts of the request, which succeed or fail independently.</param>
internal sealed record JobState(string Command, string Summary, int Items, JobStatus Status, DateTime Created, DateTime? Ended)
{
    /// <inheritdoc cref="JobSubmission.TraceParent"/>
    public string? TraceParent { get; init; }

    /// <inheritdoc cref="JobSubmission.Fingerprint"/>
    public string? Fingerprint { get; init; }
}

/// <summary>A new job.</summary>
/// <param name="Request">The resolved request, as a record.</param>
/// <param name="TraceParent">The W3C id of the span that the job's spans descend from, on whichever silo they run.</param>
/// <param name="Fingerprint">A hash of the request as it was sent, by which a retry is told from another request with the same key.</param>
[GenerateSerializer, Immutable, Alias("job-submission")]
internal sealed record JobSubmission(string Command, string Summary, int Items, byte[] Request, string? TraceParent, string? Fingerprint);

/// <summary>How an item ended.</summary>
/// <param name="Fault">Why the item was given up after its attempts; null if it ran to its end and has a result.</param>
internal sealed record ItemOutcome(bool HasAnswer, bool HasFailures, string? Fault);

/// <summary>How far a job has come.</summary>
/// <param name="StepsDone">Finished steps, leaving out those of items that ended before the job was last loaded.</param>
/// <param name="StepsLeft">An estimate, which takes the items not yet planned to be like those that are.</param>
/// <param name="SecondsLeft">The steps left, at the pace since the job was loaded; null until there is a pace.</param>
/// <param name="StepsRunning">The steps now leased.</param>
[GenerateSerializer, Immutable, Alias("job-progress")]
internal sealed record JobProgress(JobStatus Status, int ItemsDone, long StepsDone, long StepsLeft, int StepsRunning, double? SecondsLeft);
