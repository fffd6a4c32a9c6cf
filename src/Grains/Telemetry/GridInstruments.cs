using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using CalGrid.Grains.Jobs;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Grains.Telemetry;

/// <summary>A silo's metrics. Every label comes from a short fixed list: none is ever a job's id or an instrument's name.</summary>
internal sealed class GridInstruments
{
    private static readonly InstrumentAdvice<double> Durations = new()
    {
        HistogramBucketBoundaries = [0.001, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 1000, 10_000],
    };

    private readonly ConcurrentDictionary<string, int> _stepsWaiting = [];
    private readonly Histogram<double> _stepDuration;
    private readonly Histogram<double> _jobDuration;
    private readonly Counter<long> _retries;
    private readonly Counter<long> _fits;
    private readonly Counter<long> _failures;
    private int _busyThreads;
    private long _steps;

    public GridInstruments(IMeterFactory meters, GridOptions options)
    {
        var meter = meters.Create(GridTraces.Name);
        meter.CreateObservableGauge("calgrid.queue.jobs", () => RunningJobs, description: "Running jobs, as this silo last heard.");
        meter.CreateObservableGauge(
            "calgrid.queue.steps",
            () => _stepsWaiting.Values.Sum(),
            description: "Steps waiting in the jobs that this silo holds.");
        meter.CreateObservableGauge("calgrid.worker.threads", () => options.Threads, description: "Compute threads.");
        meter.CreateObservableGauge("calgrid.worker.busy", () => BusyThreads, description: "Compute threads at work.");
        _stepDuration = meter.CreateHistogram(
            "calgrid.step.duration",
            "s",
            "Time on a compute thread, by kind of step and outcome.",
            advice: Durations);
        _jobDuration = meter.CreateHistogram(
            "calgrid.job.duration",
            "s",
            "Time from a job's submission to its end, by status.",
            advice: Durations);
        _retries = meter.CreateCounter<long>("calgrid.step.retries", description: "Steps begun again after they threw or were lost.");
        _fits = meter.CreateCounter<long>("calgrid.fits", description: "Fits made, by model and by whether they passed their checks.");
        _failures = meter.CreateCounter<long>("calgrid.item.refusals", description: "Instruments or dates that a model refused.");

        // A counter has no series until it is first added to, and an alert on its increase needs the zero before.
        _retries.Add(0);
        _failures.Add(0);
    }

    public int RunningJobs { get; set; }

    public int BusyThreads => _busyThreads;

    public long Steps => _steps;

    public void OnQueueChanged(string job, int stepsWaiting)
    {
        if (stepsWaiting > 0)
        {
            _stepsWaiting[job] = stepsWaiting;
        }
        else
        {
            _stepsWaiting.TryRemove(job, out _);
        }
    }

    public void OnStepBegan(int attempt)
    {
        Interlocked.Increment(ref _busyThreads);
        _retries.Add(attempt > 1 ? 1 : 0);
    }

    public void OnStepEnded(Step step, StepReport report, TimeSpan spent)
    {
        Interlocked.Decrement(ref _busyThreads);
        Interlocked.Increment(ref _steps);
        var outcome = report switch
        {
            StepReport.Threw => "threw",
            StepReport.Released or StepReport.PartialMissing => "released",
            _ => "done",
        };
        _stepDuration.Record(spent.TotalSeconds, new("kind", GridTraces.KindOf(step)), new("outcome", outcome));
    }

    public void OnItemEnded(ItemResult result)
    {
        _failures.Add(result.Failures.Count);
        foreach (var fit in result.Fits)
        {
            _fits.Add(1, new("model", fit.Model), new("outcome", fit.Sound ? "sound" : "unsound"));
        }
    }

    public void OnJobEnded(JobStatus status, TimeSpan took) =>
        _jobDuration.Record(took.TotalSeconds, new KeyValuePair<string, object?>("status", Json.NameOf(status)));
}
