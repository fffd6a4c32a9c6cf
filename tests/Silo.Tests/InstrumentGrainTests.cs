using CalGrid.Grains.Instruments;
using CalGrid.Grains.Storage;
using CalGrid.Numerics;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Silo.Tests;

public sealed class InstrumentGrainTests
{
    [Fact]
    public async Task Fits_AreNumberedOnce_AndOnlySoundOnesBecomeCurrentUnasked()
    {
        await using var grid = await TestGrid.StartAsync(silos: 2, threads: 1);
        var grain = grid.Cluster.Client.GetGrain<IInstrumentGrain>("x");
        var records = new FitRecords(grid.Store);
        Task<int> Add(string origin, int observations, bool sound = true) => grain.AddFitAsync(origin, RecordFormat.Write(
            new Fit { Model = "m", Observations = observations, Parameters = new Dictionary<string, ParameterValue>(), Sound = sound }));

        int[] versions = [await Add("a", 10), await Add("b", 20), await Add("b", 20), await Add("c", 10), await Add("d", 40, sound: false)];

        Assert.Equal([1, 2, 2, 3, 4], versions);
        Assert.Equal(3, (await records.ReadAsync("x", "m", null)).Version);
        Assert.False(await grain.UseAsync("m", 9));
        Assert.True(await grain.UseAsync("m", 1));

        // The current and the newest stay; version 3 shared its record with version 1.
        Assert.Equal(2, await grain.PruneAsync(DateTime.MaxValue, keep: 0));
        Assert.Equal(10, (await records.ReadAsync("x", "m", null)).Observations);
        Assert.Contains("1, 4", (await Assert.ThrowsAsync<InputException>(() => records.ReadAsync("x", "m", 2))).Message);
        Assert.Equal(2, (await grid.Store.ReadKeysAsync(Groups.Fits("x"))).Length);
        Assert.Equal(5, await Add("e", 50));
    }
}
