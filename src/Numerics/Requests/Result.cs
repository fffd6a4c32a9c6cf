using System.Text.Json.Serialization;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>Where a job stands.</summary>
public enum JobStatus
{
    /// <summary>Workers are on it, or will be.</summary>
    Running,

    /// <summary>The process that ran it has ended. It can be resumed.</summary>
    Interrupted,

    /// <summary>A user stopped it. It can be resumed.</summary>
    Cancelled,

    /// <summary>All of it succeeded.</summary>
    Completed,

    /// <summary>It has ended; some of it failed, and the rest succeeded.</summary>
    Partial,

    /// <summary>It has ended, and all of it failed.</summary>
    Failed,
}

/// <summary>A part of a request that gave no answer.</summary>
/// <param name="Instrument">The instrument, if the request names one.</param>
/// <param name="Model">The model's id.</param>
/// <param name="Reason">The cause, and what to change.</param>
public sealed record Failure(string? Instrument, string Model, string Reason);

/// <summary>The answer to a request.</summary>
public abstract record Result
{
    private protected Result()
    {
    }

    /// <summary>The job's id; null for an answer that was computed in place.</summary>
    [JsonPropertyOrder(-3)]
    public string? Job { get; init; }

    /// <summary>Whether all, some or none of the work succeeded.</summary>
    [JsonPropertyOrder(-2)]
    public JobStatus Status { get; init; }

    /// <summary>The parts that failed.</summary>
    [JsonPropertyOrder(-1)]
    public IReadOnlyList<Failure> Failures { get; init; } = [];

    /// <summary>What the user should know about the answer as a whole.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The status of a job that has ended.</summary>
    internal static JobStatus StatusOf(bool anySucceeded, bool anyFailed) =>
        !anyFailed ? JobStatus.Completed : anySucceeded ? JobStatus.Partial : JobStatus.Failed;

    /// <summary>Aggregates the items of a request that has run to its end.</summary>
    internal static Result Of(Request request, IReadOnlyList<ItemResult> items, string? job) => request.Aggregate(items) with
    {
        Job = job,
        Status = StatusOf(items.Any(item => item.HasAnswer), items.Any(item => item.Failures.Count > 0)),
        Failures = [.. items.SelectMany(item => item.Failures)],
    };

    /// <summary>Every warning, those of the parts included, each saying what it is about.</summary>
    internal virtual IEnumerable<string> AllWarnings() => Warnings;

    /// <summary>The answer for a reader.</summary>
    internal abstract IEnumerable<Table> Describe();

    /// <summary>The charts that go with <see cref="Describe"/> on a page.</summary>
    internal virtual IEnumerable<Chart> Plot() => [];

    /// <summary>The answer as a report or a page of the dashboard, which may draw on stored data.</summary>
    internal virtual IEnumerable<Section> Report(IDataSource source) => [new Section("Result", Describe(), Plot())];

    /// <summary>The answer as one flat table, for a CSV file.</summary>
    internal abstract Table Export();
}
