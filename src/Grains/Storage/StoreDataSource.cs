using CalGrid.Grains.Instruments;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;

namespace CalGrid.Grains.Storage;

/// <summary>Lets computations read a store. It blocks, so it serves worker threads and commands, and never a grain.</summary>
/// <param name="store">Opens the store, which a request that reads nothing never does.</param>
internal sealed class StoreDataSource(Func<IRecordStore> store) : IDataSource
{
    private readonly RecentCache<string, MarketData> _recentDatasets = new(capacity: 8);
    private readonly RecentCache<(string, string, int), Fit> _recentFits = new(capacity: 256);

    public MarketData GetDataset(string id) =>
        _recentDatasets.Get(id, () => new DatasetRecords(store()).ReadAsync(id).GetAwaiter().GetResult());

    public int? FindCurrentVersion(string instrument, string model) =>
        new FitRecords(store()).FindInstrumentAsync(instrument).GetAwaiter().GetResult()?.CurrentVersion(model);

    public Fit GetFit(string instrument, string model, int? version)
    {
        Fit Read() => new FitRecords(store()).ReadAsync(instrument, model, version).GetAwaiter().GetResult();
        return version is { } number ? _recentFits.Get((instrument, model, number), Read) : Read();
    }
}
