using CalGrid.Bench.Harness;
using CalGrid.Client.Files;
using CalGrid.Numerics.Requests;

namespace CalGrid.Bench;

/// <summary>Whole weighted-mc calibrations to the 25 dollar-mark options, on one core, with ten times the paths and without.</summary>
internal sealed class WeightedPathsBenchmark : IBenchmark
{
    // A small fit keeps its cash flows in one shard, and a large one draws its paths again in each round. Each kind is scaled apart.
    private static readonly int[] FewPaths = [6_500, 70_000];

    public string Name => "weighted-mc";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var runner = new LocalRunner();
        var chain = runner.AddDataset(MarketFile.Read(BenchContext.Sample("usddem_1995_options.csv"), null, _ => { }).Single().Data);
        double Seconds(int paths) => Timing.Seconds(() => _ = runner.Run(new CalibrateRequest([new("dem", chain)], ["weighted-mc"])
        {
            Settings = new Dictionary<string, string> { ["paths"] = $"{paths}" },
        }).Fits.Single());

        foreach (var few in FewPaths)
        {
            var times = Timing.LeastInTurns(3, () => Seconds(few), () => Seconds(10 * few));
            var readings = $"{times[0]:F3} s for {few} paths, and {times[1]:F3} s for {10 * few}";
            yield return new("Time for ten times the paths", times[1] / times[0], readings) { AtMost = 12 };
        }
    }
}
