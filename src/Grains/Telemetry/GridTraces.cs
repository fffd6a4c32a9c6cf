using System.Diagnostics;
using CalGrid.Grains.Jobs;

namespace CalGrid.Grains.Telemetry;

/// <summary>
/// The spans of a job. Its parent's id is stored with the job and sent with each lease, so one trace crosses silos and restarts.
/// </summary>
internal static class GridTraces
{
    /// <summary>The name of the activity source and of the meter.</summary>
    public const string Name = "CalGrid";

    public static ActivitySource Source { get; } = new(Name, Numerics.Product.Version);

    public static Activity? Start(string name, string? traceParent, string job)
    {
        _ = ActivityContext.TryParse(traceParent, traceState: null, isRemote: true, out var parent);
        return Source.StartActivity(name, ActivityKind.Internal, parent)?.SetTag("calgrid.job", job);
    }

    public static Activity? StartStep(string job, Step step, LeaseOffer offer, string silo) => Start(KindOf(step), offer.TraceParent, job)
        ?.SetTag("calgrid.item", step.Item)
        .SetTag("calgrid.step", step.ToString())
        .SetTag("calgrid.attempt", offer.Attempt)
        .SetTag("calgrid.silo", silo);

    public static string KindOf(Step step) => !step.IsAdvance ? "shard" : step.Round == 0 ? "plan" : "reduce";
}
