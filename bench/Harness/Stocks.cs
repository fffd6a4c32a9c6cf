using CalGrid.Client.Files;
using CalGrid.Numerics.Requests;

namespace CalGrid.Bench.Harness;

/// <summary>The 30 Dow stocks, or without them the eight exchange rates, in a plain loop's memory.</summary>
internal sealed class Stocks
{
    public Stocks(BenchContext context)
    {
        File = context.FindData("dow30_daily.csv") ?? BenchContext.Sample("fx8_daily.csv");
        var read = MarketFile.Read(File, instrument: null, Console.Error.WriteLine);
        Instruments = [.. read.Select(stock => new InstrumentData(stock.Instrument, Runner.AddDataset(stock.Data)))];
    }

    public string File { get; }

    public LocalRunner Runner { get; } = new();

    public IReadOnlyList<InstrumentData> Instruments { get; }
}
