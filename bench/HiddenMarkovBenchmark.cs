using CalGrid.Bench.Harness;
using CalGrid.Numerics.Models.HiddenMarkov;
using CalGrid.Numerics.Models.HiddenMarkov.Kernel;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Bench;

/// <summary>The EM kernel and the whole 200-start command, beside statsmodels' MarkovRegression on the same returns.</summary>
internal sealed class HiddenMarkovBenchmark : IBenchmark
{
    private static readonly ExpertLayout Layout = new(Experts: 4, Lags: 7);

    public string Name => "hme";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var study = ReturnStudy.Of(context);
        var returns = study.TrainingReturns();
        var returnsFile = context.ScratchPath("returns.txt");
        File.WriteAllLines(returnsFile, returns.Select(Text.Of));
        double Peer(int iterations) =>
            Programs.Peer("markov_regression.py", returnsFile, $"{Layout.Experts}", $"{Layout.Lags}", $"{iterations}").Numbers[0];

        double[] tenfold = [.. Enumerable.Repeat(returns, 10).SelectMany(copy => copy)];
        var iteration = Timing.LeastInTurns(3, () => IterationSeconds(returns), () => Peer(50), () => IterationSeconds(tenfold));
        var readings =
            $"{iteration[0] * 1e6:F1} us against {iteration[1] * 1e6:F0} us; {returns.Length} returns of {Path.GetFileName(study.File)}";
        yield return new("statsmodels' time for an EM iteration over ours", iteration[1] / iteration[0], readings) { AtLeast = 150 };
        yield return new("time for an iteration on ten times the returns", iteration[2] / iteration[0], $"{iteration[2] * 1e6:F0} us")
        {
            AtMost = 12,
        };

        var commands = Enumerable
            .Range(0, 3)
            .Select(_ => Programs.CalGrid([.. study.Arguments, "--store", context.ScratchPath("store")]))
            .ToList();
        var ours = commands.Min(run => run.Seconds);
        var theirs = 1000 * Peer(1000);
        yield return new(
            "statsmodels' 1,000 iterations of one start over our 200-start command",
            theirs / ours,
            $"{ours:F2} s against {theirs:F2} s")
        {
            AtLeast = 1,
        };
        yield return new("peak memory of the command, MB", commands.Max(run => run.PeakMegabytes), "greatest resident set of 3 runs")
        {
            AtMost = 300,
        };
    }

    // An iteration as a search pays for it: loading the points, the kernel, and choosing the next points, over the starts in the lanes.
    private static double IterationSeconds(double[] returns)
    {
        const int Iterations = 12;
        var kernel = IEmKernel.Create(Layout, new LagProducts(ScaledSample.Of(returns).Values, Layout.Lags));
        void Search() => LaneScheduler.Run(
            kernel,
            Enumerable.Range(0, kernel.Lanes).Select(start =>
                new EmSearch(Layout, new EmLimits(Iterations, Tolerance: 0), StartingPoints.Draw(Layout, new RandomStream(1, start)))),
            CancellationToken.None);
        return Timing.LeastSeconds(Search, budgetSeconds: 1) / (Iterations * kernel.Lanes);
    }
}
