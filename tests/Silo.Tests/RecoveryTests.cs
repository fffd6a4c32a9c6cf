using System.Collections.Concurrent;
using CalGrid.Grains.Storage;
using CalGrid.Numerics.Requests;
using CalGrid.Silo.Embedded;

namespace CalGrid.Silo.Tests;

public sealed class RecoveryTests
{
    [Fact]
    public async Task AStoppedSilo_HandsBackItsShard_AndAJoiningSiloTakesItUp()
    {
        // The lease outlasts the test, so only a shard that is handed back can be finished.
        await using var grid = await TestGrid.StartAsync(silos: 1, threads: 1, leaseSeconds: 3600);
        var runs = 0;
        var request = ScriptedRequest.Of(items: 1, shards: 3, (_, _, cancellation) =>
        {
            if (Interlocked.Increment(ref runs) == 1)
            {
                cancellation.WaitHandle.WaitOne();
                cancellation.ThrowIfCancellationRequested();
            }
        });
        var job = await grid.SubmitAsync(request);
        await Eventually.Holds(() => runs == 1, "the first silo is busy");
        await grid.Cluster.StartAdditionalSiloAsync();
        await Eventually.Holds(() => runs == 3, "the second silo has run the other shards");

        await grid.Cluster.StopSiloAsync(grid.Cluster.Silos[0]);

        Assert.Equal([request.Expected(0)], (await grid.WaitAsync<ScriptedResult>(job)).Values);
    }

    [Fact]
    public async Task AShardThatKillsItsSilo_FailsItsItemAlone()
    {
        using var store = new SqliteRecordStore(":memory:");
        var (poisoned, bystanderDeaths) = (0, 0);
        var request = ScriptedRequest.Of(items: 2, shards: 1, (item, _, cancellation) =>
        {
            // The bystander is a long shard: it dies with the silo whenever the poisoned one runs beside it.
            if (item == 0)
            {
                Interlocked.Increment(ref poisoned);
            }

            if (cancellation.WaitHandle.WaitOne(item == 0 ? Timeout.Infinite : 1500))
            {
                bystanderDeaths += item;
                cancellation.ThrowIfCancellationRequested();
            }
        });
        string job = null;
        for (var deaths = 0; deaths < 5; deaths++)
        {
            await using var doomed = await TestGrid.StartAsync(silos: 1, threads: 2, store, leaseSeconds: 0.5);
            job ??= await doomed.SubmitAsync(request);
            await Eventually.Holds(() => poisoned > deaths, "the poisoned shard runs");
            await Task.Delay(200);
            await doomed.Cluster.KillSiloAsync(doomed.Cluster.Silos[0]);
        }

        await using var grid = await TestGrid.StartAsync(silos: 1, threads: 2, store, leaseSeconds: 0.5);
        var result = await grid.WaitAsync<ScriptedResult>(job);

        Assert.Equal([null, request.Expected(1)], result.Values);
        Assert.Contains("the silo that ran it stopped answering", result.Failures.Single().Reason);
        Assert.InRange(bystanderDeaths, 0, 2);
    }

    [Fact]
    public async Task AStoreThatFailsAtRandom_ChangesNoAnswer()
    {
        using var store = new SqliteRecordStore(":memory:");
        var flaky = new FlakyStore(store);
        await using var grid = await TestGrid.StartAsync(silos: 2, threads: 1, flaky, leaseSeconds: 0.5);
        var request = ScriptedRequest.Of(items: 6, shards: 6);

        var job = await grid.SubmitAsync(request);
        await Eventually.Holds(async () => (await grid.Jobs.GetProgressAsync(job, default)).Status != JobStatus.Running, "the job ends");
        flaky.IsMended = true;

        Assert.Equal(
            Enumerable.Range(0, 6).Select(item => (int?)request.Expected(item)),
            (await grid.WaitAsync<ScriptedResult>(job)).Values);
        Assert.True(flaky.Failures >= 3);
    }

    [Fact]
    public async Task APartialThatTheStoreLost_IsComputedAgain()
    {
        await using var grid = await TestGrid.StartAsync(silos: 1, threads: 1, leaseSeconds: 0.5);
        var runs = new ConcurrentBag<int>();
        using var lost = new ManualResetEventSlim();
        var request = ScriptedRequest.Of(items: 1, shards: 3, (_, shard, cancellation) =>
        {
            runs.Add(shard);
            lost.Wait(shard == 2 ? Timeout.Infinite : 0, cancellation);
        });
        var job = await grid.SubmitAsync(request);
        await Eventually.Holds(
            async () => await grid.Store.ReadAsync(Groups.Partials(job, 0), new Grains.Jobs.Step(0, 0, 1).Key) is not null,
            "shard 1 is stored");

        await grid.Store.WriteAsync(RecordChange.Delete(Groups.Partials(job, 0), new Grains.Jobs.Step(0, 0, 1).Key));
        lost.Set();

        Assert.Equal([request.Expected(0)], (await grid.WaitAsync<ScriptedResult>(job)).Values);
        Assert.Equal([0, 1, 1, 2], runs.Order());
    }

    // Every 29th call fails, and a write takes effect before it does: the caller cannot know its outcome.
    private sealed class FlakyStore(IRecordStore store) : IRecordStore
    {
        private int _calls;

        public bool IsMended { get; set; }

        public int Failures => _calls / 29;

        public Task<byte[]> ReadAsync(string group, string key) => Spoil(store.ReadAsync(group, key));

        public Task<string[]> ReadKeysAsync(string group) => Spoil(store.ReadKeysAsync(group));

        public Task<Dictionary<string, byte[]>> ReadGroupAsync(string group) => Spoil(store.ReadGroupAsync(group));

        public Task WriteAsync(params RecordChange[] changes) => Spoil(store.WriteAsync(changes));

        public Task<bool> TryWriteAsync(RecordChange change, byte[] expected) => Spoil(store.TryWriteAsync(change, expected));

        private T Spoil<T>(T call) =>
            !IsMended && Interlocked.Increment(ref _calls) % 29 == 0 ? throw new StoreUnavailableException("flaky") : call;
    }
}
