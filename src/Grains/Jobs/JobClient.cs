using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using CalGrid.Grains.Storage;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Grains.Jobs;

/// <summary>Calls job grains, through the loss of any silo.</summary>
internal sealed class JobClient(IGrainFactory grains, RequestFormat format, Patience patience)
{
    /// <summary>The UTC date and time, then six random hexadecimal digits.</summary>
    public static string NewId() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{DateTime.UtcNow:yyyyMMdd-HHmmss}-{RandomNumberGenerator.GetHexString(6, lowercase: true)}");

    /// <summary>Queues a resolved request.</summary>
    public Task SubmitAsync(string job, Request request, string? fingerprint, CancellationToken cancellation)
    {
        var items = request.Split();
        var record = RecordFormat.Write(format.Write(request));
        var submission = new JobSubmission(
            format.CommandOf(request),
            Summarize(items),
            items.Count,
            record,
            Activity.Current?.Id,
            fingerprint);
        return patience.RunAsync(() => Grain(job).SubmitAsync(submission), cancellation);
    }

    public Task ResumeAsync(string job, CancellationToken cancellation) => patience.RunAsync(Grain(job).ResumeAsync, cancellation);

    public Task CancelAsync(string job, CancellationToken cancellation) => patience.RunAsync(Grain(job).CancelAsync, cancellation);

    public async Task<JobProgress> GetProgressAsync(string job, CancellationToken cancellation) =>
        await patience.RunAsync(Grain(job).GetProgressAsync, cancellation) ?? throw new InputException($"Unknown job '{job}'.");

    private static string Summarize(IReadOnlyList<WorkItem> items)
    {
        var models = string.Join(',', items.Select(item => item.Model).Distinct());
        return items.Select(item => item.Instrument).OfType<string>().Distinct().ToList() switch
        {
            [] => models,
            [var instrument] => $"{models} on {instrument}",
            var instruments => $"{models} on {Text.Count(instruments.Count, "instrument")}",
        };
    }

    private IJobGrain Grain(string job) => grains.GetGrain<IJobGrain>(job);
}
