using System.Security.Cryptography;
using System.Text;
using CalGrid.Client.Files;
using CalGrid.Client.Grids;
using CalGrid.Grains.Jobs;
using CalGrid.Grains.Storage;
using CalGrid.Numerics;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;
using CalGrid.Silo.Workers;
using Microsoft.AspNetCore.Http;

namespace CalGrid.Client.Api;

/// <summary>The datasets that an upload gave, in the form that a calibration takes.</summary>
internal sealed record Upload(IReadOnlyList<InstrumentData> Instruments, IReadOnlyList<string> Warnings)
{
    /// <summary>Choices that the reader made by a firm rule, such as that of a column.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>What the API and the dashboard both do to a grid, within the server's limits.</summary>
internal sealed class Service(DirectGrid grid, ApiSettings settings, ServerInstruments instruments) : IDisposable
{
    private const int MostWaitingInPlace = 256;
    private const int MostInlineContracts = 500;
    private const int MostUploadExpansion = 10;

    // Work this short costs less on the request's own thread than the hop to another would.
    private static readonly TimeSpan LongestInlineWork = TimeSpan.FromMilliseconds(1);

    // Planning, parsing and small answers block or compute, so they stay off the pool that serves requests and grains.
    private readonly ComputeThreads _threads = new(Math.Max(4, Environment.ProcessorCount));
    private int _waitingInPlace;

    public DirectGrid Grid => grid;

    public ApiSettings Settings => settings;

    public RequestLimits Limits { get; } = new(settings);

    public FitCache Fits { get; } = new(grid, TimeProvider.System);

    public QuickPrices QuickPrices => field ??= new QuickPrices(Fits, instruments);

    /// <summary>Answers a small request in place, and makes any other a job.</summary>
    public async Task<Submission> AnswerAsync(Request request, Caller caller, CancellationToken cancellation)
    {
        if (request is PriceRequest prices)
        {
            return await PriceAsync(prices, cancellation);
        }

        var (resolved, answer) = await ResolveAsync(request, cancellation);
        if (answer is null)
        {
            caller.Require(Access.Write);
        }

        return new Submission(
            answer,
            answer is null ? await QueueAsync(JobClient.NewId(), resolved, fingerprint: null, cancellation) : null);
    }

    /// <summary>Makes a request a job. With a key, the same request gives the same job however often it is sent.</summary>
    public async Task<string> SubmitAsync(Request request, Caller caller, string? idempotencyKey, CancellationToken cancellation)
    {
        Limits.CheckContracts(request switch
        {
            PriceRequest prices => prices.Contracts.Count,
            SwaptionsRequest swaptions => swaptions.Deals.Count,
            MortgagesRequest mortgages => mortgages.Pools.Count,
            _ => 0,
        });
        if (string.IsNullOrEmpty(idempotencyKey))
        {
            return await QueueAsync(JobClient.NewId(), await OffloadAsync(() => request.Resolve(Fits)), fingerprint: null, cancellation);
        }

        var job = $"key-{Hash($"{caller.Id}/{idempotencyKey}")[..24]}";
        var fingerprint = Hash(RequestFormat.Standard.Write(request).ToJsonString());
        if (await grid.Link.Store.ReadAsync(Groups.Jobs, job) is null)
        {
            await QueueAsync(job, await OffloadAsync(() => request.Resolve(Fits)), fingerprint, cancellation);
        }

        return (await grid.Jobs.ReadStateAsync(job)).Fingerprint == fingerprint
            ? job
            : throw new InputException("This Idempotency-Key was already used for a different request.");
    }

    public async Task<JobInfo> GetJobAsync(string job, CancellationToken cancellation)
    {
        var info = await grid.GetJobAsync(job, cancellation);
        if (info.HasResult)
        {
            // Whoever learns here that a calibration has ended must get its fits in the next price.
            Fits.ForgetCurrentVersions();
        }

        return info;
    }

    public async Task UseFitAsync(string instrument, string model, int version, CancellationToken cancellation)
    {
        await grid.UseFitAsync(instrument, Catalog.Find(model).Id, version, cancellation);
        Fits.ForgetCurrentVersions();
    }

    /// <summary>Reads a market data file with the tool's own reader, and stores what it holds.</summary>
    public async Task<Upload> UploadAsync(
        string name, byte[] content, string? instrument, ReadOptions options, CancellationToken cancellation)
    {
        var datasets = new PendingDatasets();
        var limited = options with { MostBytes = Math.Min(options.MostBytes, (long)MostUploadExpansion * settings.MaxUploadBytes) };
        var upload = await OffloadAsync(() =>
        {
            var file = MarketFile.Open(name, new MemoryStream(content), instrument, limited);
            var read = file.Instruments(takesCurves: true).Select(one => new InstrumentData(one.Instrument, datasets.Add(one.Data)));
            return new Upload([.. read], file.Findings.Warnings) { Notes = file.Findings.Notes };
        });
        await grid.AddDatasetsAsync(datasets, cancellation);
        return upload;
    }

    /// <summary>Runs work that blocks or computes, unless too much of it is waiting already.</summary>
    public async Task<T> OffloadAsync<T>(Func<T> work)
    {
        try
        {
            return Interlocked.Increment(ref _waitingInPlace) <= MostWaitingInPlace
                ? await _threads.RunAsync(work)
                : throw new RefusedException(
                    StatusCodes.Status429TooManyRequests,
                    $"{MostWaitingInPlace} requests are already waiting to be computed.");
        }
        finally
        {
            Interlocked.Decrement(ref _waitingInPlace);
        }
    }

    public void Dispose() => _threads.Dispose();

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    // The versions are fixed first, so every number of the answer comes from the one fit that it names.
    private async Task<Submission> PriceAsync(PriceRequest request, CancellationToken cancellation)
    {
        var began = TimeProvider.System.GetTimestamp();
        Limits.CheckContracts(request.Contracts.Count);
        var pinned = await PinVersionsAsync(request);
        Result? answer = pinned.Contracts.Count <= MostInlineContracts ? pinned.AnswerWithin(LongestInlineWork, Fits, cancellation) : null;
        if (answer is null)
        {
            (var resolved, answer) = await ResolveAsync(pinned, cancellation);
            if (answer is null)
            {
                return new Submission(null, await QueueAsync(JobClient.NewId(), resolved, fingerprint: null, cancellation));
            }
        }

        instruments.OnPriced(pinned.Models is [var only] ? Catalog.Find(only).Id : "several", TimeProvider.System.GetElapsedTime(began));
        return new Submission(answer, null);
    }

    private Task<(Request Resolved, Result? Answer)> ResolveAsync(Request request, CancellationToken cancellation) => OffloadAsync(() =>
    {
        var resolved = request.Resolve(Fits);
        return (resolved, resolved.IsLight(Fits) ? LocalRunner.Answer(resolved, Fits, cancellation) : null);
    });

    private async ValueTask<PriceRequest> PinVersionsAsync(PriceRequest request)
    {
        if (request.Instrument is not { } instrument)
        {
            return request;
        }

        var versions = new Dictionary<string, int>();
        foreach (var (model, version) in request.Versions)
        {
            versions[Catalog.Find(model).Id] = version;
        }

        foreach (var name in request.Models)
        {
            var model = Catalog.Find(name).Id;
            versions[model] = (await Fits.LoadAsync(instrument, model, versions.TryGetValue(model, out var given) ? given : null)).Version;
        }

        return request with { Versions = versions };
    }

    private async Task<string> QueueAsync(string job, Request resolved, string? fingerprint, CancellationToken cancellation)
    {
        if ((await grid.Link.Store.ReadKeysAsync(Groups.Queue)).Length >= settings.MaxRunningJobs)
        {
            throw new RefusedException(
                StatusCodes.Status429TooManyRequests,
                $"{settings.MaxRunningJobs} jobs are running, which is the limit (the setting Api:MaxRunningJobs).");
        }

        foreach (var dataset in RequestFormat.Standard.DatasetsOf(resolved))
        {
            _ = await grid.Link.Store.ReadAsync(Groups.Datasets, dataset)
                ?? throw new InputException(
                    $"Unknown dataset '{dataset}'. A dataset is named by the id that POST /v1/datasets gave for it.");
        }

        await grid.QueueAsync(job, resolved, fingerprint, cancellation);
        return job;
    }
}
