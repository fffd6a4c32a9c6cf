using CalGrid.Client.Files;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Bench.Harness;

/// <summary>
/// Ten years of daily closes to fit and ten to score: Weigend and Shi's S&amp;P 500 study if its file is at hand, else sterling.
/// </summary>
internal sealed record ReturnStudy(string File, DateOnly From, DateOnly To, DateOnly TestFrom, DateOnly TestTo)
{
    /// <summary>The command that fits hidden Markov experts to the study.</summary>
    public IEnumerable<string> Arguments => ["calibrate", File, "--model", "hme", .. Windows];

    public IEnumerable<string> Windows =>
        ["--from", Text.Of(From), "--to", Text.Of(To), "--test-from", Text.Of(TestFrom), "--test-to", Text.Of(TestTo)];

    public static ReturnStudy Of(BenchContext context) => context.FindData("sp500_daily.csv") is { } index
        ? new(index, new(1977, 1, 3), new(1986, 12, 31), new(1988, 3, 2), new(1997, 12, 31))
        : new(BenchContext.Sample("gbpusd_daily.csv"), new(2005, 1, 1), new(2014, 12, 31), new(2015, 1, 1), new(2024, 11, 29));

    public Series Read() => (Series)MarketFile.Read(File, instrument: null, Console.Error.WriteLine).Single().Data;

    public double[] TrainingReturns() => ReturnSample.Cut(Read(), new DateWindow(From, To), test: null).Training;

    /// <summary>The request of <see cref="Arguments"/>, with a given number of starts.</summary>
    public CalibrateRequest Request(string dataset, int starts) => new([new InstrumentData("study", dataset)], ["hme"])
    {
        Settings = new Dictionary<string, string> { ["starts"] = Text.Of(starts) },
        From = From,
        To = To,
        TestFrom = TestFrom,
        TestTo = TestTo,
    };
}
