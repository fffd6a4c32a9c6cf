using CalGrid.Bench.Harness;
using CalGrid.Client;
using CalGrid.Numerics.Requests;

namespace CalGrid.Bench;

/// <summary>What the embedded grid costs beside the plain loop, and gains from a second thread.</summary>
internal sealed class EmbeddedGridBenchmark : IBenchmark
{
    // Enough for the two-thread run to last over 10 s, with AVX-512 too.
    private const int Starts = 6000;

    public string Name => "embedded";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var study = ReturnStudy.Of(context);
        double Loop() =>
            Timing.Seconds(() =>
            {
                var runner = new LocalRunner();
                runner.Run(study.Request(runner.AddDataset(study.Read()), Starts));
            });
        double Grid(int threads) =>
            Timing.Seconds(() => RunOnGridAsync(study, context.ScratchPath("store"), threads).GetAwaiter().GetResult());
        double Command(int threads) =>
            Programs
                .CalGrid([
                    .. study.Arguments,
                    "--set",
                    $"starts={Starts}",
                    "--threads",
                    $"{threads}",
                    "--store",
                    context.ScratchPath("store"),
                ])
                .Seconds;

        // In this process the second turn has its code compiled already; a command compiles the silo's anew each time.
        var seconds = Timing.LeastInTurns(2, Loop, () => Grid(1), () => Grid(2), () => Command(1), () => Command(2));
        var readings = $"{Starts} starts: plain loop {seconds[0]:F2} s, one thread {seconds[1]:F2} s, two {seconds[2]:F2} s";
        yield return new("speed of two threads over one", seconds[1] / seconds[2], readings) { AtLeast = 1.7 };
        yield return new("time of the one-thread grid over the plain loop", seconds[1] / seconds[0], readings) { AtMost = 1.1 };
        yield return new("as commands, speed of two threads over one", seconds[3] / seconds[4], $"{seconds[3]:F2} s and {seconds[4]:F2} s");
        yield return new("time of the one-thread command over the plain loop", seconds[3] / seconds[0], "start-up included");
    }

    private static async Task RunOnGridAsync(ReturnStudy study, string store, int threads)
    {
        await using var grid = GridClient.Embedded(store, threads);
        await grid.RunAsync(study.Request(grid.AddDataset(study.Read()), Starts));
    }
}
