using CalGrid.Client;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models.WeightedPaths;
using CalGrid.Numerics.Requests;

namespace CalGrid.Manual.Tests;

/// <summary>The programs of the manual, line for line, from outside the client's namespace.</summary>
public sealed class LibraryExampleTests
{
    [Fact]
    public void TheLocalRunner_CalibratesAndPrices()
    {
        var runner = new LocalRunner();
        Quote[] quotes = [new(90, 0.5, OptionType.Put) { Price = 2.1 }, new(110, 0.5, OptionType.Call) { Price = 2.6 }];
        var data = new InstrumentData("ACME", runner.AddDataset(new QuoteChain([.. quotes])));
        var fit = runner.Run(new CalibrateRequest([data], ["cev"]) { Spot = 100, Rate = 0.05 }).Fits[0];
        var price = runner.Run(new PriceRequest(["cev"], [new(110, 0.5)]) { Instrument = "ACME" }).Prices[0];
        Console.WriteLine($"alpha {fit.Parameters["alpha"].Number:F2}, price {price.Price:F4}");

        Near.Absolute(2.6, price.Price, 1e-6);
    }

    [Fact]
    public async Task TheGridClient_CalibratesAndPrices()
    {
        using var folder = new ScratchFolder();
        string[] args = [Repository.Sample("gbpusd_daily.csv"), folder.PathOf("store")];

        await using var grid = GridClient.Embedded(store: args[1]);
        var data = grid.AddFile(args[0], instrument: "GBPUSD");
        await grid.RunAsync(new CalibrateRequest(data, ["gjr"]) { From = new(2015, 1, 1) });
        var result = await grid.RunAsync(new PriceRequest(["gjr"], [new(1.25, 0.1)]) { Instrument = "GBPUSD", Rate = 0.04 });
        Console.WriteLine($"{result.Prices[0].Price:F5} ± {result.Prices[0].StandardError:F5}");

        Near.Absolute(0.02999, result.Prices[0].Price, 1e-5);
    }

    [Fact]
    public void ScenarioWeights_PriceAPayoff()
    {
        var weights = ScenarioWeights.Fit(cashFlows: [[90, 0], [100, 0], [110, 10], [120, 20]], prices: [101, 4]);
        var value = weights.Value([0, 0, 5, 15]); // Price, StandardError, Hedges, RSquared

        Near.Absolute((5 * weights.Probabilities[2]) + (15 * weights.Probabilities[3]), value.Price, 1e-12);
    }
}
