using CalGrid.Bench.Harness;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Bench;

/// <summary>The peak memory of the whole tool on a large batch of contracts, from the file to the output.</summary>
internal sealed class BatchBenchmark : IBenchmark
{
    private const int Contracts = 100_000;

    public string Name => "batch";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        foreach (var americanShare in new[] { 0, 0.5 })
        {
            var contracts = context.ScratchPath("contracts.csv");
            File.WriteAllLines(
                contracts, Enumerable.Range(0, Contracts).Select(row => Row(row, americanShare)).Prepend("strike,maturity,type,exercise"));
            var run = Programs.CalGrid(
                "price", "--model", "tri", "--param", "sigma1=0.02", "--param", "intensity=100", "--spot", "100", "--rate", "0.05",
                "--dividend", "0.02", "--contracts", contracts, "--json", "--out", context.ScratchPath("prices.csv"),
                "--store", context.ScratchPath("store"));
            yield return new Figure(
                $"Peak MB for {Contracts} contracts, {americanShare:0%} American", run.PeakMegabytes, $"{run.Seconds:F1} s")
            {
                AtMost = 500,
            };
        }
    }

    // Every contract has a maturity of its own, so none shares a tree.
    private static string Row(int row, double americanShare)
    {
        var random = new RandomStream(1, row);
        var exercise = random.NextDouble() < americanShare ? "american" : "european";
        return $"{random.NextUniform(70, 130):F2},{random.NextUniform(0.05, 2):F9},{(row % 2 == 0 ? "call" : "put")},{exercise}";
    }
}
