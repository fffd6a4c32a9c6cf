using System.Collections.Concurrent;
using CalGrid.Grains.Storage;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;

namespace CalGrid.Silo.Tests;

public sealed class SchedulingTests
{
    [Fact]
    public async Task EachShard_RunsOnceOnADedicatedThread_AndLeavesNoPartial()
    {
        await using var grid = await TestGrid.StartAsync(silos: 2, threads: 2);
        var runs = new ConcurrentBag<(int, int, bool OnPool)>();
        var request = ScriptedRequest.Of(items: 20, shards: 7, (item, shard, _) =>
            runs.Add((item, shard, Thread.CurrentThread.IsThreadPoolThread)));

        var result = await grid.RunAsync(request);

        Assert.Equal(Enumerable.Range(0, 20).Select(item => (int?)request.Expected(item)), result.Values);
        Assert.Equal((140, 140), (runs.Count, runs.Distinct().Count(run => !run.OnPool)));
        for (var item = 0; item < 20; item++)
        {
            Assert.Empty(await grid.Store.ReadKeysAsync(Groups.Partials(result.Job, item)));
            Assert.Empty(await grid.Store.ReadKeysAsync(Groups.Attempts(result.Job, item)));
        }
    }

    [Fact]
    public async Task AShardThatThrows_IsRetriedThenFailsItsItemAlone_UntilResumed()
    {
        await using var grid = await TestGrid.StartAsync(silos: 2, threads: 1);
        var tries = new ConcurrentDictionary<int, int>();
        var request = ScriptedRequest.Of(items: 4, shards: 3, (item, shard, cancellation) =>
        {
            var attempt = shard == 1 ? tries.AddOrUpdate(item, 1, (_, count) => count + 1) : int.MaxValue;
            _ = (item, attempt) switch
            {
                (1, <= 5) => throw new InvalidOperationException("always"),
                (2, <= 2) => throw new InvalidOperationException("twice"),
                (3, 1) => throw new InputException("bad input"),
                _ => 0,
            };
        });

        var result = await grid.RunAsync(request);

        Assert.Equal([request.Expected(0), null, request.Expected(2), null], result.Values);
        Assert.Equal((5, 3, 1), (tries[1], tries[2], tries[3]));
        Assert.Equal(JobStatus.Partial, result.Status);
        Assert.Matches(
            "after 5 attempts.*InvalidOperationException: always",
            result.Failures.Single(failure => failure.Instrument == "item-1").Reason);

        await grid.Jobs.ResumeAsync(result.Job, default);
        var resumed = await grid.WaitAsync<ScriptedResult>(result.Job);

        Assert.Equal(request.Expected(1), resumed.Values[1]);
        Assert.Equal("bad input", resumed.Failures.Single().Reason);
    }

    [Fact]
    public async Task Cancelling_StopsRunningShards_AndResumingRepeatsNoFinishedOne()
    {
        await using var grid = await TestGrid.StartAsync(silos: 1, threads: 2);
        var finished = new ConcurrentBag<int>();
        var (blocked, blocks) = (0, true);
        var request = ScriptedRequest.Of(items: 1, shards: 10, (_, shard, cancellation) =>
        {
            if (shard >= 4 && blocks)
            {
                Interlocked.Increment(ref blocked);
                cancellation.WaitHandle.WaitOne();
                Interlocked.Decrement(ref blocked);
                cancellation.ThrowIfCancellationRequested();
            }

            finished.Add(shard);
        });
        var job = await grid.SubmitAsync(request);
        await Eventually.Holds(
            async () => blocked == 2 && (await grid.Jobs.GetProgressAsync(job, default)).StepsDone == 5,
            "both threads block");

        await grid.Jobs.CancelAsync(job, default);
        await Eventually.Holds(() => blocked == 0, "the threads are free");
        Assert.Equal(JobStatus.Cancelled, (await grid.Jobs.GetProgressAsync(job, default)).Status);
        blocks = false;
        await grid.Jobs.ResumeAsync(job, default);

        Assert.Equal([request.Expected(0)], (await grid.WaitAsync<ScriptedResult>(job)).Values);
        Assert.Equal(Enumerable.Range(0, 10), finished.Order());
    }

    [Fact]
    public async Task AShortJob_IsNotStuckBehindALongBatch()
    {
        await using var grid = await TestGrid.StartAsync(silos: 1, threads: 1);
        var batch = await grid.SubmitAsync(ScriptedRequest.Of(items: 10_000, shards: 100, (_, _, _) => Thread.Sleep(20)));
        await Eventually.Holds(async () => (await grid.Jobs.GetProgressAsync(batch, default)).StepsDone > 10, "the batch is under way");

        var result = await grid.RunAsync(ScriptedRequest.Of(items: 1, shards: 5));

        Assert.Equal(JobStatus.Completed, result.Status);
        Assert.Equal(JobStatus.Running, (await grid.Jobs.GetProgressAsync(batch, default)).Status);
    }

    [Fact]
    public async Task AShardLongerThanItsLease_IsRenewedAndRunsOnce()
    {
        await using var grid = await TestGrid.StartAsync(silos: 2, threads: 1, leaseSeconds: 2);
        var runs = 0;

        await grid.RunAsync(ScriptedRequest.Of(items: 1, shards: 1, (_, _, _) => Thread.Sleep(Interlocked.Increment(ref runs) * 5000)));

        Assert.Equal(1, runs);
    }
}
