using CalGrid.Bench.Harness;
using CalGrid.Client.Files;
using CalGrid.Numerics.Requests;

namespace CalGrid.Bench;

/// <summary>Whole weighted-mc calibrations to the 25 dollar-mark options, on one core, with ten times the paths and without.</summary>
internal sealed class WeightedPathsBenchmark : IBenchmark
{
    private const int FewPaths = 30_000;

    public string Name => "weighted-mc";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var runner = new LocalRunner();
        var chain = runner.AddDataset(MarketFile.Read(BenchContext.Sample("usddem_1995_options.csv"), null, _ => { }).Single().Data);
        double Seconds(int paths) => Timing.Seconds(() => _ = runner.Run(new CalibrateRequest([new("dem", chain)], ["weighted-mc"])
        {
            Settings = new Dictionary<string, string> { ["paths"] = $"{paths}" },
        }).Fits.Single());

        var times = Timing.LeastInTurns(4, () => Seconds(FewPaths), () => Seconds(10 * FewPaths));
        var readings = $"{times[0]:F3} s for {FewPaths} paths, and {times[1]:F3} s for {10 * FewPaths}";
        yield return new("Time for ten times the paths", times[1] / times[0], readings) { AtMost = 12 };
    }
}
