using CalGrid.Bench.Harness;
using CalGrid.Client.Files;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Bench;

/// <summary>A Gaussian GARCH(1,1) fit from one start, with its standard errors, beside two R packages on the same returns.</summary>
internal sealed class GarchFitBenchmark : IBenchmark
{
    public string Name => "garch";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var file = context.FindData("cac40_daily.csv") ?? BenchContext.Sample("gbpusd_daily.csv");
        var series = (Series)MarketFile.Read(file, instrument: null, Console.Error.WriteLine).Single().Data;
        var options = new CalibrationOptions
        {
            Training = new DateWindow(new(1990, 3, 1), new(2010, 3, 1)),
            Settings = new SettingValues(new Dictionary<string, string> { ["grid"] = "1", ["starts"] = "1" }),
        };
        var returns = ReturnSample.Cut(series, options.Training, test: null).Training;
        var returnsFile = context.ScratchPath("returns.txt");
        File.WriteAllLines(returnsFile, returns.Select(Text.Of));
        Fit Fit() => Catalog.Find("garch").Calibrate(series, options).Run()[0].Value!;

        var turns = Enumerable.Range(0, 3)
            .Select(_ => (Ours: Timing.LeastSeconds(() => Fit()), Peers: Programs.Peer("garch_fit.R", returnsFile).Numbers))
            .ToList();
        var (ours, tseries, fGarch) = (turns.Min(turn => turn.Ours), turns.Min(turn => turn.Peers[0]), turns.Min(turn => turn.Peers[1]));
        var data = $"{returns.Length} returns of {Path.GetFileName(file)}";
        yield return new("tseries::garch's time over ours", tseries / ours, $"{ours * 1e3:F2} ms against {tseries * 1e3:F2} ms; {data}")
        {
            AtLeast = 1,
        };
        yield return new("fGarch::garchFit's time over ours", fGarch / ours, $"{ours * 1e3:F2} ms against {fGarch * 1e3:F0} ms")
        {
            AtLeast = 100,
        };

        var (reached, theirs) = (Fit().LogLikelihood!.Value, turns[0].Peers[2]);
        yield return new("our log-likelihood less fGarch's", reached - theirs, $"{reached:F6} against {theirs:F6}") { AtLeast = -1e-4 };
    }
}
