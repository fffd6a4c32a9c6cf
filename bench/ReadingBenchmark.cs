using System.Globalization;
using System.Text.Json.Nodes;
using CalGrid.Bench.Harness;

namespace CalGrid.Bench;

/// <summary>The whole of <c>calgrid inspect</c> on ten million trades, beside the call of pandas' <c>read_csv</c> alone.</summary>
internal sealed class ReadingBenchmark : IBenchmark
{
    private const int Trades = 10_000_000;
    private const int TradesADay = 100_000;

    public string Name => "reading";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var (quarterFile, file) = (Write(context.ScratchPath("trades.csv"), Trades / 4), Write(context.ScratchPath("trades.csv"), Trades));
        var (quarter, ours, pandas) = (Inspect(quarterFile), Inspect(file), Programs.Peer("read_trades.py", file));
        var read = (int)JsonNode.Parse(ours.Output)!["observations"]!;
        var (seconds, megabytes) = (pandas.Numbers[0], new FileInfo(file).Length / 1e6);
        yield return new("our trades less pandas'", read - pandas.Numbers[1], $"{read} in {megabytes:F0} MB") { AtLeast = 0, AtMost = 0 };
        yield return new("pandas' time over ours", seconds / ours.Seconds, $"{ours.Seconds:F2} s against {seconds:F2} s") { AtLeast = 1 };
        yield return new(
            "pandas' peak memory over ours",
            pandas.PeakMegabytes / ours.PeakMegabytes,
            $"{ours.PeakMegabytes:F0} MB against {pandas.PeakMegabytes:F0} MB");
        yield return new("time for four times the rows", ours.Seconds / quarter.Seconds, $"{quarter.Seconds:F2} s for a quarter")
        {
            AtMost = 4.5,
        };
        yield return new(
            "memory for four times the rows", ours.PeakMegabytes / quarter.PeakMegabytes, $"{quarter.PeakMegabytes:F0} MB for a quarter")
        {
            AtMost = 4.5,
        };
    }

    private static ProgramRun Inspect(string file) =>
        Enumerable.Range(0, 2).Select(_ => Programs.CalGrid("inspect", file, "--json")).MinBy(run => run.Seconds)!;

    private static string Write(string path, int trades)
    {
        var (random, cents, time) = (new Random(1), 10_000, default(DateTime));
        using var writer = new StreamWriter(path);
        writer.WriteLine("time,price,size");
        for (var trade = 0; trade < trades; trade++)
        {
            time = trade % TradesADay == 0 ? new DateTime(2024, 1, 2, 9, 30, 0).AddDays(trade / TradesADay) : time;
            time = time.AddMilliseconds(random.Next(460));
            cents = Math.Max(1000, cents + random.Next(-1, 2));
            writer.WriteLine(string.Create(
                CultureInfo.InvariantCulture, $"{time:s}.{time.Millisecond:D3},{cents / 100}.{cents % 100:D2},{100 * random.Next(1, 20)}"));
        }

        return path;
    }
}
