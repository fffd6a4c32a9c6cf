using CalGrid.Bench.Harness;
using CalGrid.Client.Files;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;

namespace CalGrid.Bench;

/// <summary>A short-rate fit beside SciPy's, and a Bermudan swaption beside the same algorithm in NumPy.</summary>
internal sealed class RatesBenchmark : IBenchmark
{
    public string Name => "rates";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var file = BenchContext.Sample("fedfunds_monthly.csv");
        var series = MarketFile.Read(file, instrument: null, _ => { }).Single().Data;
        var options = new CalibrationOptions { Settings = new(new Dictionary<string, string> { ["grid"] = "1", ["starts"] = "1" }) };
        Fit Fit() => Catalog.Find("cir").Calibrate(series, options).Run()[0].Value!;
        var (ours, peer) = (Timing.LeastSeconds(() => Fit()), Programs.Peer("rates.py", "cir", file).Numbers);
        yield return new(
            "SciPy's time over ours, for an exact cir fit",
            peer[0] / ours,
            $"{ours * 1e3:F1} ms against {peer[0] * 1e3:F0} ms; log-likelihoods {Fit().LogLikelihood:F4} and {peer[1]:F4}")
        {
            AtLeast = 1,
        };

        var request = new SwaptionsRequest([new RateDeal(1) { Tenor = 10, Strike = 0.1, Exercise = SwaptionExercise.FixedTail }])
        {
            Parameters = new Dictionary<string, double> { ["c1"] = 0.2 },
            Settings = new Dictionary<string, string> { ["forward"] = "0.1" },
        };
        DealValue Price() => new LocalRunner().Run(request).Prices[0];
        (ours, peer) = (Timing.LeastSeconds(() => Price()), Programs.Peer("rates.py", "bermudan").Numbers);
        yield return new(
            "NumPy's time over ours, for a 1x10 fixed-tail Bermudan on 100,000 paths",
            peer[0] / ours,
            $"{ours:F2} s against {peer[0]:F1} s; prices {Price().Price:F5} and {peer[1]:F5}, each within {Price().StandardError:F5}")
        {
            AtLeast = 1,
        };
    }
}
