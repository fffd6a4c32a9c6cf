using CalGrid.Bench.Harness;
using CalGrid.Client.Files;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Bench;

/// <summary>
/// A whole local-vol calibration to the 70 S&amp;P 500 quotes of October 1995, beside QuantLib's Andreasen-Huge, on one core.
/// </summary>
internal sealed class LocalVolatilityBenchmark : IBenchmark
{
    public string Name => "local-vol";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var runner = new LocalRunner();
        var chain = MarketFile.Read(BenchContext.Sample("sp500_1995_implied_vols.csv"), null, Console.Error.WriteLine).Single().Data;
        var request = new CalibrateRequest([new("spx", runner.AddDataset(chain))], ["local-vol"])
        {
            Settings = new Dictionary<string, string> { ["max-days"] = "730", ["min-price"] = "0", ["deep-price"] = "1" },
        };
        Fit Calibrate() => runner.Run(request).Fits.Single();
        var fit = Calibrate();
        var report = fit.Diagnostics.To<QuoteReport>();
        var quotes = report.Quotes;
        var file = context.ScratchPath("quotes.txt");
        File.WriteAllLines(
            file,
            quotes.Rows().Select(row => $"{quotes.Maturity[row]} {quotes.Strike[row]} {quotes.MarketVolatility[row]}"));

        var ours = Timing.LeastSeconds(() => Calibrate(), budgetSeconds: 4);
        var peer = Programs.Peer("andreasen_huge.py", file, $"{fit.Spot}", $"{fit.Curve![0].Rate}", $"{fit.Curve[0].Dividend}").Numbers;
        var readings = $"{fit.Observations} quotes: {ours * 1000:F1} ms against {peer[0] * 1000:F1} ms; "
            + $"errors of {report.Errors.VolatilityRmse * 100:F3} and {peer[1] * 100:F3} volatility points rms, "
            + $"and ours {report.Errors.Rmse:F3} in price";
        yield return new("QuantLib's time over ours", peer[0] / ours, readings) { AtLeast = 1 };
    }
}
