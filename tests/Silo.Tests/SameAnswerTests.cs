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
        Series[] series =
        [
            Simulated.Daily(Simulated.TwoRegimes(900, seed: 1)),
            Simulated.Daily(Simulated.TwoRegimes(800, seed: 2)),
            Simulated.Daily(new double[800]),
        ];
        foreach (var data in series)
        {
            await new DatasetRecords(grid.Store).AddAsync(DatasetFormat.Write(data), DateTime.UtcNow);
        }

        var request = new CalibrateRequest(
            [.. series.Select((data, index) => new InstrumentData($"a/b {index}", runner.AddDataset(data)))],
            ["hme", "garch", "mixture", "gaussian"])
        {
            Settings = new Dictionary<string, string> { ["experts"] = "3", ["lags"] = "2", ["hme.starts"] = "100", ["iterations"] = "100" },
            TestFrom = Simulated.Day(700),
            Seed = 7,
        };

        var onGrid = await grid.RunAsync(request);

        Assert.Equal((8, 4), (onGrid.Fits.Count, onGrid.Failures.Count));
        Assert.Equal(
            JsonSerializer.Serialize(runner.Run(request), Json.Exact),
            JsonSerializer.Serialize(onGrid with { Job = null }, Json.Exact));
    }

    [Fact]
    public async Task ThreeSilos_GiveThePlainLoopsLikelihoodGridsPricesAndPaths()
    {
        await using var grid = await TestGrid.StartAsync(3, 1);
        var runner = new LocalRunner();
        var series = Simulated.Daily(Simulated.TwoRegimes(500));
        await new DatasetRecords(grid.Store).AddAsync(DatasetFormat.Write(series), DateTime.UtcNow);
        var parameters =
            new Dictionary<string, double> { ["omega"] = 3e-6, ["alpha"] = 0.08, ["beta"] = 0.9, ["shape"] = 2, ["skew"] = -0.1 };
        async Task CheckAsync<TResult>(Request<TResult> request)
            where TResult : Result => Assert.Equal(
                JsonSerializer.Serialize(runner.Run(request), Json.Exact),
                JsonSerializer.Serialize<TResult>(await grid.RunAsync(request) with { Job = null }, Json.Exact));

        await CheckAsync(new CalibrateRequest([new InstrumentData("a", runner.AddDataset(series))], ["gjr"])
        {
            Settings = new Dictionary<string, string> { ["shocks"] = "normal,t", ["grid"] = "200", ["profiles"] = "true" },
        });
        await CheckAsync(new PriceRequest(["garch"], [new OptionTerms(100, 0.03)])
        {
            Parameters = parameters,
            Settings = new Dictionary<string, string> { ["target-error"] = "0.004" },
            Spot = 100,
        });
        await CheckAsync(
            new SimulateRequest("garch") { Parameters = parameters, Settings = new Dictionary<string, string> { ["paths"] = "3" } });
    }
}
