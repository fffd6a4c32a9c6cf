using System.Text.Json;
using System.Text.Json.Nodes;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Grids;

/// <summary>A job and how far it has come.</summary>
/// <param name="Summary">The models and instruments, in a few words.</param>
/// <param name="Items">The parts that succeed or fail independently, such as one model on one instrument.</param>
/// <param name="Ended">When it ended or was cancelled, in UTC like <paramref name="Created"/>.</param>
internal sealed record JobInfo(string Job, JobStatus Status, string Command, string Summary, int Items, DateTime Created, DateTime? Ended)
{
    public int ItemsDone { get; init; }

    /// <summary>Plans, shards and reductions finished.</summary>
    public long StepsDone { get; init; }

    /// <summary>An estimate of the steps to come; 0 when no silo is at hand to ask.</summary>
    public long StepsLeft { get; init; }

    public int StepsRunning { get; init; }

    /// <summary>An estimate from the pace so far; null until there is one.</summary>
    public double? SecondsLeft { get; init; }

    /// <summary>Whether all items have ended, so that there is a result.</summary>
    internal bool HasResult => Status is JobStatus.Completed or JobStatus.Partial or JobStatus.Failed;

    internal double Fraction => StepsLeft > 0 ? (double)StepsDone / (StepsDone + StepsLeft) : (double)ItemsDone / Math.Max(Items, 1);

    /// <summary>The JSON of the job's result, with the job's own members added.</summary>
    public JsonObject WithResult(Result result)
    {
        var json = JsonSerializer.SerializeToNode<object>(result, Json.Document)!.AsObject();
        foreach (var (name, value) in JsonSerializer.SerializeToNode(this, Json.Document)!.AsObject())
        {
            json.TryAdd(name, value?.DeepClone());
        }

        return json;
    }
}
