using CalGrid.Bench.Harness;
using CalGrid.Numerics.Requests;

namespace CalGrid.Bench;

/// <summary>What the embedded grid costs beside the plain loop, and gains from a second thread. Its times are whole commands.</summary>
internal sealed class EmbeddedGridBenchmark : IBenchmark
{
    // Enough for the two-thread run to last about 20 s.
    private const int Starts = 6000;

    public string Name => "embedded";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var study = ReturnStudy.Of(context);
        double Loop() => Timing.Seconds(() =>
        {
            var runner = new LocalRunner();
            runner.Run(study.Request(runner.AddDataset(study.Read()), Starts));
        });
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

        var seconds = Timing.LeastInTurns(2, Loop, () => Command(1), () => Command(2));
        var readings = $"{Starts} starts: plain loop {seconds[0]:F2} s, one thread {seconds[1]:F2} s, two {seconds[2]:F2} s";
        yield return new("speed of two threads over one", seconds[1] / seconds[2], readings) { AtLeast = 1.7 };
        yield return new("time of the one-thread command over the plain loop", seconds[1] / seconds[0], readings) { AtMost = 1.1 };
    }
}
