using System.Text;
using System.Text.RegularExpressions;
using CalGrid.Grains.Instruments;
using CalGrid.Grains.Jobs;
using CalGrid.Grains.Storage;
using CalGrid.Numerics.Requests;

namespace CalGrid.Grains.Pruning;

/// <summary>Deletes old jobs and fits through their grains, then the datasets that no remaining fit or job names.</summary>
internal sealed partial class Pruner(IRecordStore store, IGrainFactory grains, Patience patience, TimeProvider time)
{
    // A dataset is stored before the job that names it, so a new one is spared.
    private static readonly TimeSpan DatasetGrace = TimeSpan.FromHours(1);

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    public async Task<Pruned> RunAsync(Retention retention, CancellationToken cancellation)
    {
        var jobs = retention.Jobs?.Length is { } jobAge ? await PruneJobsAsync(Now - jobAge, cancellation) : 0;
        var fits = retention.Fits?.Length is { } fitAge ? await PruneFitsAsync(Now - fitAge, retention.Keep, cancellation) : 0;
        return new Pruned(jobs, fits, await PruneDatasetsAsync(cancellation));
    }

    [GeneratedRegex("[0-9a-f]{64}")]
    private static partial Regex DatasetId();

    private async Task<int> PruneJobsAsync(DateTime before, CancellationToken cancellation)
    {
        var deleted = 0;
        foreach (var (job, state) in await new JobRecords(store, RequestFormat.Standard).ListAsync())
        {
            if ((state.Ended ?? state.Created) < before
                && await patience.RunAsync(grains.GetGrain<IJobGrain>(job).DeleteAsync, cancellation))
            {
                deleted++;
            }
        }

        return deleted;
    }

    private async Task<int> PruneFitsAsync(DateTime before, int keep, CancellationToken cancellation)
    {
        var deleted = 0;
        foreach (var instrument in await store.ReadKeysAsync(Groups.Instruments))
        {
            deleted += await patience.RunAsync(() => grains.GetGrain<IInstrumentGrain>(instrument).PruneAsync(before, keep), cancellation);
        }

        return deleted;
    }

    private async Task<int> PruneDatasetsAsync(CancellationToken cancellation)
    {
        var unused = await store.ReadGroupAsync(Groups.Datasets);

        // Requests first: a job that ends meanwhile has stored its fits by the time they are read.
        foreach (var group in (string[])[Groups.Requests, Groups.Instruments])
        {
            foreach (var key in await store.ReadKeysAsync(group))
            {
                cancellation.ThrowIfCancellationRequested();
                DatasetId()
                    .Matches(Encoding.UTF8.GetString(await store.ReadAsync(group, key) ?? []))
                    .ToList()
                    .ForEach(id => unused.Remove(id.Value));
            }
        }

        var deleted = 0;
        foreach (
            var (id, manifest) in unused.Where(dataset => RecordFormat.Read<DatasetManifest>(dataset.Value).Added < Now - DatasetGrace))
        {
            // Offering a dataset again rewrites its manifest, which makes this fail.
            if (await store.TryWriteAsync(RecordChange.Delete(Groups.Datasets, id), expected: manifest))
            {
                await store.WriteAsync(RecordChange.DeleteGroup(Groups.Chunks(id)));
                deleted++;
            }
        }

        return deleted;
    }
}
