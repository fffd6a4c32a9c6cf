using System.Collections.Concurrent;
using System.Diagnostics;
using CalGrid.Grains;
using CalGrid.Grains.Jobs;
using CalGrid.Grains.Storage;
using CalGrid.Grains.Telemetry;
using CalGrid.Numerics.Requests;
using Microsoft.Extensions.Logging;
using Orleans.Runtime;

namespace CalGrid.Silo.Workers;

/// <summary>Pulls leases from the running jobs onto a silo's compute threads, and reports how each step ended.</summary>
internal sealed partial class Dispatcher : IDisposable
{
    // A silo that is shutting down still tries this long to hand in its last reports.
    private static readonly TimeSpan LastReports = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan WarningInterval = TimeSpan.FromSeconds(5);

    private readonly Worker _worker = new(Guid.NewGuid(), Numerics.Product.Version);
    private readonly CancellationTokenSource _stopping = new();
    private readonly CancellationTokenSource _stopped = new();
    private readonly ConcurrentDictionary<HeldLease, Task> _steps = [];
    private readonly IGrainFactory _grains;
    private readonly GridOptions _options;
    private readonly GridInstruments _instruments;
    private readonly string _silo;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly Patience _patience;
    private readonly JobShares _shares;
    private readonly HeldLeases _leases;
    private readonly StepExecutor _executor;
    private readonly ComputeThreads _threads;
    private readonly SemaphoreSlim _freeThreads;
    private readonly Task _loops;
    private DateTimeOffset _quietUntil;

    public Dispatcher(
        IGrainFactory grains,
        IRecordStore store,
        RequestFormat format,
        GridOptions options,
        GridInstruments instruments,
        ILocalSiloDetails silo,
        TimeProvider time,
        ILogger logger)
    {
        _instruments = instruments;
        _silo = silo.GatewayAddress is null ? "embedded" : silo.SiloAddress.Endpoint.ToString();
        _grains = grains;
        _options = options;
        _time = time;
        _logger = logger;
        _patience = new Patience(WarnUnreachable);
        _shares = new JobShares(time);
        _leases = new HeldLeases(_worker, grains, WarnUnreachable);
        _executor = new StepExecutor(
            new PatientStore(store, _patience, _stopping.Token),
            format,
            grains,
            _patience,
            instruments,
            options.Threads);
        _threads = new ComputeThreads(options.Threads);
        _freeThreads = new SemaphoreSlim(options.Threads);
        _loops = Task.WhenAll(
            KeepRunningAsync(WatchQueueAsync),
            KeepRunningAsync(LeaseAsync),
            KeepRunningAsync(() => _leases.RenewUntilAsync(options.RenewalInterval, _stopping.Token)));
    }

    /// <summary>
    /// Stops leasing, cancels the running steps and hands them back, so that other silos need not wait for the leases to lapse.
    /// </summary>
    public async Task StopAsync()
    {
        await _stopping.CancelAsync();
        _stopped.CancelAfter(LastReports);
        await _loops.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAll(_steps.Values).WaitAsync(_stopped.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Stops at once. The token sources stay usable, since a step that ignores cancellation may still be running.</summary>
    public void Dispose()
    {
        _stopped.Cancel();
        _stopping.Cancel();
        _threads.Dispose();
    }

    // A defect in a loop would otherwise leave a silo that looks well and does nothing.
    private async Task KeepRunningAsync(Func<Task> loop)
    {
        while (!_stopping.IsCancellationRequested)
        {
            try
            {
                await Task.Run(loop);
            }
            catch (Exception error) when (!_stopping.IsCancellationRequested)
            {
                LogLoopFailed(error);
                await Task.Delay(_options.RenewalInterval, _time, _stopping.Token);
            }
        }
    }

    private async Task WatchQueueAsync()
    {
        string[] jobs = [];
        while (!_stopping.IsCancellationRequested)
        {
            try
            {
                var load = new SiloLoad(
                    _silo,
                    _worker.Version,
                    _options.Threads,
                    _instruments.BusyThreads,
                    _instruments.Steps,
                    Environment.WorkingSet);
                jobs = await _grains.GetQueue().WatchAsync(jobs, load, _stopping.Token);
                _instruments.RunningJobs = jobs.Length;
                _shares.SetJobs(jobs);
            }
            catch (Exception error) when (!_stopping.IsCancellationRequested)
            {
                WarnUnreachable(error);
                await Task.Delay(_options.RenewalInterval, _time, _stopping.Token);
            }
        }
    }

    private async Task LeaseAsync()
    {
        while (true)
        {
            await _freeThreads.WaitAsync(_stopping.Token);
            var (lease, offer) = await NextLeaseAsync();
            _shares.OnStarted(lease.Job);
            var step = _steps[lease] = RunAsync(lease, offer);
            _ = step.ContinueWith(_ => _steps.TryRemove(lease, out var _), TaskScheduler.Default);
            if (offer.Alone)
            {
                await step.WaitAsync(_stopping.Token);
            }
        }
    }

    private async Task<(HeldLease Lease, LeaseOffer Offer)> NextLeaseAsync()
    {
        while (true)
        {
            var job = await _shares.NextAsync(_stopping.Token);
            var offer = await AskAsync(job);
            if (offer is { Step: null, Alone: true })
            {
                await Task.WhenAll(_steps.Values).WaitAsync(_stopping.Token);
                offer = await AskAsync(job);
            }

            if (offer.Step is { } step)
            {
                return (_leases.Add(job, step, _stopping.Token), offer);
            }

            _shares.OnNothingToLease(job);
        }
    }

    private async Task<LeaseOffer> AskAsync(string job)
    {
        try
        {
            _stopping.Token.ThrowIfCancellationRequested();
            var isIdle = _steps.Values.All(step => step.IsCompleted);
            return await _grains.GetGrain<IJobGrain>(job).LeaseAsync(_worker, isIdle).WaitAsync(_stopped.Token);
        }
        catch (Exception error) when (!_stopping.IsCancellationRequested)
        {
            WarnUnreachable(error);
            return LeaseOffer.Nothing;
        }
    }

    private async Task RunAsync(HeldLease lease, LeaseOffer offer)
    {
        var began = _time.GetTimestamp();
        using var span = GridTraces.StartStep(lease.Job, lease.Step, offer, _silo);
        LogBegan(lease.Job, lease.Step.Item, lease.Step);
        _instruments.OnStepBegan(offer.Attempt);
        var report = await ComputeAsync(lease);
        span?.SetStatus(
            report is StepReport.Threw ? ActivityStatusCode.Error : ActivityStatusCode.Unset,
            (report as StepReport.Threw)?.Reason);
        _instruments.OnStepEnded(lease.Step, report, _time.GetElapsedTime(began));
        _shares.OnComputed(lease.Job, _time.GetElapsedTime(began));
        _freeThreads.Release();
        try
        {
            await _patience.RunAsync(() => _grains.GetGrain<IJobGrain>(lease.Job).ReportAsync(_worker, lease.Step, report), _stopped.Token);
        }
        catch (Exception error)
        {
            LogReportLost(error, lease.Job, lease.Step.Item, lease.Step);
        }

        _leases.Remove(lease);
        _shares.OnReported(lease.Job);
    }

    private async Task<StepReport> ComputeAsync(HeldLease lease)
    {
        var cancellation = lease.Cancellation.Token;
        try
        {
            return await _threads.RunAsync(() => _executor.Execute(lease.Job, lease.Step, cancellation));
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            return new StepReport.Released();
        }
        catch (Exception error)
        {
            LogStepThrew(error, lease.Job, lease.Step.Item, lease.Step);
            return new StepReport.Threw($"{error.GetType().Name}: {error.Message}");
        }
    }

    private void WarnUnreachable(Exception error)
    {
        if (_time.GetUtcNow() is var now && now >= _quietUntil)
        {
            _quietUntil = now + WarningInterval;
            LogUnreachable(error.GetType().Name, error.Message);
        }
    }

    [LoggerMessage(Level = LogLevel.Debug, Message = "Job {Job}, item {Item}: step {Step} began")]
    private partial void LogBegan(string job, int item, Step step);

    [LoggerMessage(Level = LogLevel.Warning, Message = "A job or the store is out of reach; trying again. {Error}: {Cause}")]
    private partial void LogUnreachable(string error, string cause);

    [LoggerMessage(Level = LogLevel.Error, Message = "Job {Job}, item {Item}: step {Step} threw")]
    private partial void LogStepThrew(Exception error, string job, int item, Step step);

    [LoggerMessage(Level = LogLevel.Warning, Message = "Job {Job}, item {Item}: step {Step} could not be reported, and will run again")]
    private partial void LogReportLost(Exception error, string job, int item, Step step);

    [LoggerMessage(Level = LogLevel.Error, Message = "A loop of the dispatcher failed, and starts again")]
    private partial void LogLoopFailed(Exception error);
}
