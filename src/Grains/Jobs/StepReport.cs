namespace CalGrid.Grains.Jobs;

/// <summary>How a step ended.</summary>
[GenerateSerializer, Immutable, Alias("step-report")]
internal abstract record StepReport
{
    /// <summary>A shard gave its partial result, as a record.</summary>
    [GenerateSerializer, Immutable, Alias("shard-done")]
    public sealed record ShardDone(byte[] Partial) : StepReport;

    /// <summary>An advance gave a round of shards.</summary>
    [GenerateSerializer, Immutable, Alias("round-planned")]
    public sealed record RoundPlanned(int Shards) : StepReport;

    /// <summary>An advance gave the item's result, as a record.</summary>
    [GenerateSerializer, Immutable, Alias("item-done")]
    public sealed record ItemDone(byte[] Result, bool HasAnswer, bool HasFailures) : StepReport;

    /// <summary>The step threw, and may be tried again.</summary>
    [GenerateSerializer, Immutable, Alias("threw")]
    public sealed record Threw(string Reason) : StepReport;

    /// <summary>The worker gives the step back through no fault of the step's, as when its silo shuts down.</summary>
    [GenerateSerializer, Immutable, Alias("released")]
    public sealed record Released : StepReport;

    /// <summary>A partial result that the job had counted is not in the store, as after a restore from a backup.</summary>
    [GenerateSerializer, Immutable, Alias("partial-missing")]
    public sealed record PartialMissing : StepReport;
}
