using System.Text.Json;
using CalGrid.Grains.Storage;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Silo.Tests;

public sealed class SameAnswerTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 2)]
    [InlineData(3, 1)]
    public async Task AnyGrid_GivesThePlainLoopsFitsBitForBit(short silos, int threads)
    {
        await using var grid = await TestGrid.StartAsync(silos, threads);
        var runner = new LocalRunner();
        Series[] series = [Simulated.Daily(Simulated.TwoRegimes(900, seed: 1)), Simulated.Daily(Simulated.TwoRegimes(800, seed: 2)), Simulated.Daily(new double[800])];
        foreach (var data in series)
        {
            await new DatasetRecords(grid.Store).AddAsync(DatasetFormat.Write(data), DateTime.UtcNow);
        }

        var request = new CalibrateRequest([.. series.Select((data, index) => new InstrumentData($"a/b {index}", runner.AddDataset(data)))], ["hme", "garch", "mixture", "gaussian"])
        {
            Settings = new Dictionary<string, string> { ["experts"] = "3", ["lags"] = "2", ["hme.starts"] = "100", ["iterations"] = "100" },
            TestFrom = Simulated.Day(700),
            Seed = 7,
        };

        var onGrid = await grid.RunAsync(request);

        Assert.Equal((8, 4), (onGrid.Fits.Count, onGrid.Failures.Count));
        Assert.Equal(JsonSerializer.Serialize(runner.Run(request), Json.Exact), JsonSerializer.Serialize(onGrid with { Job = null }, Json.Exact));
    }
}
