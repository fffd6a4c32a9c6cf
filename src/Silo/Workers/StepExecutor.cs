using CalGrid.Grains;
using CalGrid.Grains.Instruments;
using CalGrid.Grains.Jobs;
using CalGrid.Grains.Storage;
using CalGrid.Grains.Telemetry;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;

namespace CalGrid.Silo.Workers;

/// <summary>
/// Carries out steps on compute threads, which may block. Computations are pure, so a silo gets the one that a step belongs to
/// by planning its item and replaying the earlier rounds from their stored partials; it keeps the recent ones.
/// </summary>
internal sealed class StepExecutor(
    IRecordStore store,
    RequestFormat format,
    IGrainFactory grains,
    Patience patience,
    GridInstruments instruments,
    int threads)
{
    private readonly JobRecords _jobs = new(store, format);
    private readonly StoreDataSource _source = new(() => store);
    private readonly RecentCache<string, IReadOnlyList<WorkItem>> _items = new(capacity: 16);
    private readonly RecentCache<(string Job, int Item, int Round), Computation<ItemResult>> _computations = new(
        capacity: 16 + (2 * threads));

    public StepReport Execute(string job, Step step, CancellationToken cancellation)
    {
        try
        {
            var computation = Replay(job, step.Item, step.Round);
            if (step.IsAdvance)
            {
                return computation.Pending is { } round
                    ? new StepReport.RoundPlanned(round.Shards.Count)
                    : Publish(job, step.Item, computation.Result, cancellation);
            }

            var shard = ShardsOf(computation)[step.Shard];
            return new StepReport.ShardDone(RecordFormat.Write(shard.Run(cancellation), shard.PartialType));
        }
        catch (PartialMissingException)
        {
            return new StepReport.PartialMissing();
        }
    }

    private static IReadOnlyList<Shard> ShardsOf(Computation<ItemResult> computation) => computation.Pending?.Shards
        ?? throw new InvalidOperationException(
            "This silo finds no shards where another planned some. "
            + $"{string.Join(' ', computation.Result.Failures.Select(one => one.Reason))}");

    private Computation<ItemResult> Replay(string job, int item, int round) =>
        _computations.Get((job, item, round), () => round == 0 ? Plan(job, item) : Reduce(job, item, round - 1));

    private Computation<ItemResult> Plan(string job, int item) =>
        _items.Get(job, () => _jobs.ReadRequestAsync(job).GetAwaiter().GetResult().Split())[item].Attempt(_source);

    private Computation<ItemResult> Reduce(string job, int item, int round)
    {
        const int ReadsAtOnce = 64;
        var computation = Replay(job, item, round);
        var partials = new List<object>();
        foreach (var batch in ShardsOf(computation).Index().Chunk(ReadsAtOnce))
        {
            var reads = batch.Select(shard => store.ReadAsync(Groups.Partials(job, item), new Step(item, round, shard.Index).Key));
            var records = Task.WhenAll(reads).GetAwaiter().GetResult();
            partials.AddRange(records.Zip(batch, (record, shard) =>
                RecordFormat.Read(record ?? throw new PartialMissingException(), shard.Item.PartialType)));
        }

        return computation.Pending!.Reduce(partials);
    }

    private StepReport.ItemDone Publish(string job, int item, ItemResult result, CancellationToken cancellation)
    {
        Fit Store(Fit fit, int position)
        {
            var instrument = grains.GetGrain<IInstrumentGrain>(fit.Instrument);
            var record = RecordFormat.Write(fit);
            var version = patience.RunAsync(() => instrument.AddFitAsync($"{job}/{item}/{position}", record), cancellation);
            return fit with { Version = version.GetAwaiter().GetResult() };
        }

        var numbered = result with { Fits = [.. result.Fits.Select(Store)] };
        instruments.OnItemEnded(result);
        return new StepReport.ItemDone(RecordFormat.Write(numbered), result.HasAnswer, result.Failures.Count > 0);
    }

    private sealed class PartialMissingException : Exception;
}
