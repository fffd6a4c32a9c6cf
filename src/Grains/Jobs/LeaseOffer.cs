namespace CalGrid.Grains.Jobs;

/// <summary>A job's answer to a worker that asks for work.</summary>
/// <param name="Step">The step leased; null if there is none for this worker now.</param>
/// <param name="Alone">
/// The step was lost with a silo more than once, and may be what killed it. It runs with nothing beside it, so that
/// other steps are not blamed. Without a step, this asks the worker to finish what it has and come back.
/// </param>
[GenerateSerializer, Immutable, Alias("lease-offer")]
internal sealed record LeaseOffer(Step? Step, bool Alone)
{
    public static LeaseOffer Nothing { get; } = new(null, false);

    /// <inheritdoc cref="JobSubmission.TraceParent"/>
    [Id(0)]
    public string? TraceParent { get; init; }

    /// <summary>Which try this is, from 1.</summary>
    [Id(1)]
    public int Attempt { get; init; }
}
