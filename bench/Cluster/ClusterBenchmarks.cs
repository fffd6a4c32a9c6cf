using System.Diagnostics;
using CalGrid.Bench.Harness;
using CalGrid.Client.Grids;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Sampling;
using MathNet.Numerics.Statistics;

namespace CalGrid.Bench.Cluster;

/// <summary>What a second silo gains.</summary>
internal sealed class SilosBenchmark : IBenchmark
{
    public string Name => "silos";

    // A young silo spends its first seconds compiling, and two silos leave no core spare for that. The shorter job shows the cost.
    public IEnumerable<Figure> Run(BenchContext context)
    {
        yield return Gain(context, starts: 12_000) with { AtLeast = 1.7 };
        yield return Gain(context, starts: 4800);
    }

    private static Figure Gain(BenchContext context, int starts)
    {
        var study = ReturnStudy.Of(context);
        var datasets = new PendingDatasets();
        var dataset = datasets.Add(study.Read());
        double Seconds(int silos)
        {
            using var cluster = new BenchCluster(context, silos);
            cluster.Run(study.Request(dataset, starts: 200), datasets);
            return cluster.Run(study.Request(dataset, starts), datasets);
        }

        var seconds = Timing.LeastInTurns(2, () => Seconds(1), () => Seconds(2));
        return new(
            $"speed of two one-thread silos over one, on {starts} starts",
            seconds[0] / seconds[1],
            $"{seconds[0]:F2} s and {seconds[1]:F2} s");
    }
}

/// <summary>The cost of a lease.</summary>
internal sealed class LeasesBenchmark : IBenchmark
{
    private const int Shards = 10_000;

    public string Name => "leases";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        using var cluster = new BenchCluster(context, silos: 2, typeof(EmptyShards).Assembly.Location);
        cluster.Run(new EmptyShards(Shards), new());
        double[] Cpu() => [cluster.Redis.CpuSeconds, cluster.Silos.Sum(silo => silo.CpuSeconds)];
        var before = Cpu();
        var seconds = Timing.LeastInTurns(3, () => cluster.Run(new EmptyShards(Shards), new()))[0];
        var cpu = Cpu().Zip(before, (after, start) => (after - start) * 1e6 / (3 * Shards)).ToList();
        yield return new(
            "empty shards a second",
            Shards / seconds,
            $"two silos; CPU for a shard: {cpu[0]:F0} us in Redis, {cpu[1]:F0} us in the silos")
        {
            AtLeast = 1000,
        };
    }
}

/// <summary>Whether the cost of an instrument, and a silo's memory, grow with the batch.</summary>
internal sealed class InstrumentsBenchmark : IBenchmark
{
    private const int Returns = 1000;

    public string Name => "instruments";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        using var cluster = new BenchCluster(context, silos: 2);
        var next = 0;
        (double Milliseconds, double Megabytes) Run(int instruments)
        {
            var datasets = new PendingDatasets();
            List<InstrumentData> batch =
            [
                .. Enumerable.Range(next, instruments).Select(index => new InstrumentData($"i{index}", datasets.Add(Simulate(index)))),
            ];
            next += instruments;
            return (
                cluster.Run(new CalibrateRequest(batch, ["gaussian"]), datasets) * 1000 / instruments,
                cluster.Silos.Max(silo => silo.PeakMegabytes));
        }

        // The cheapest model leaves the grid's own cost in view; the first batches let the JIT settle.
        var small = Enumerable.Range(0, 5).Select(_ => Run(1000)).ToList();
        var (cheapest, peak) = (small.Min(run => run.Milliseconds), small[^1].Megabytes);
        var large = Run(10_000);
        yield return new(
            "cost of an instrument among 10,000 over that among 1,000",
            large.Milliseconds / cheapest,
            $"{large.Milliseconds:F2} ms and {cheapest:F2} ms")
        {
            AtMost = 1.25,
        };
        yield return new(
            "a silo's peak memory with 10,000 over that with 1,000",
            large.Megabytes / peak,
            $"{large.Megabytes:F0} MB and {peak:F0} MB")
        {
            AtMost = 1.5,
        };
    }

    private static Series Simulate(int instrument)
    {
        var random = new RandomStream(1, instrument);
        return new Series([], [.. Enumerable.Range(0, Returns).Select(_ => random.NextNormal())], SeriesMeasure.Return);
    }
}

/// <summary>Whether a cluster stays responsive, and whole, with every core busy for minutes.</summary>
internal sealed class SoakBenchmark : IBenchmark
{
    private static readonly TimeSpan Length = TimeSpan.FromMinutes(3);

    public string Name => "soak";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var study = ReturnStudy.Of(context);
        var datasets = new PendingDatasets();
        using var cluster = new BenchCluster(context, silos: Math.Max(2, Environment.ProcessorCount));
        var job = cluster.Submit(study.Request(datasets.Add(study.Read()), starts: 100_000), datasets);
        var warnings = cluster.Silos.Sum(silo => silo.Warnings);
        var calls = new List<double>();
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < Length; Thread.Sleep(100))
        {
            calls.Add(1000 * Timing.Seconds(() => cluster.Grid.GetJobAsync(job, default).GetAwaiter().GetResult()));
        }

        yield return new(
            "99th percentile of a status call, ms",
            calls.Percentile(99),
            $"median {calls.Median():F1} ms, worst {calls.Max():F0} ms, {calls.Count} calls")
        {
            AtMost = 100,
        };
        var troubles = cluster.Silos.Sum(silo => silo.Warnings + (silo.HasExited ? 1 : 0)) - warnings;
        yield return new("silos voted dead, and warnings logged", troubles, $"over {Length.TotalMinutes} minutes") { AtMost = 0 };

        cluster.Grid.CancelAsync(job, default).GetAwaiter().GetResult();
        var before = cluster.Silos.Sum(silo => silo.CpuSeconds);
        Thread.Sleep(TimeSpan.FromSeconds(3));
        var spent = (cluster.Silos.Sum(silo => silo.CpuSeconds) - before) / cluster.Silos.Count;
        yield return new("CPU seconds that a silo spends after a cancellation", spent, "over the next 3 s") { AtMost = 1 };
    }
}
