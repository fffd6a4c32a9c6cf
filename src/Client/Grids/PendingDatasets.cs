using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Grids;

/// <summary>Datasets that a request names but no store has yet. They are stored only once the request is known to be valid.</summary>
internal sealed class PendingDatasets
{
    private readonly Dictionary<string, byte[]> _contents = [];

    /// <summary>The bytes of each dataset, in <see cref="DatasetFormat"/>.</summary>
    public IReadOnlyCollection<byte[]> Contents => _contents.Values;

    /// <summary>Gives the id by which a request names the data.</summary>
    public string Add(MarketData data)
    {
        var content = DatasetFormat.Write(data);
        var id = DatasetFormat.IdOf(content);
        _contents[id] = content;
        return id;
    }

    /// <summary>A source that has these datasets besides the stored ones.</summary>
    public IDataSource Over(IDataSource stored) => _contents.Count == 0 ? stored : new Overlay(_contents, stored);

    private sealed class Overlay(Dictionary<string, byte[]> contents, IDataSource stored) : IDataSource
    {
        public MarketData GetDataset(string id) =>
            contents.TryGetValue(id, out var content) ? DatasetFormat.Read(content) : stored.GetDataset(id);

        public int? FindCurrentVersion(string instrument, string model) => stored.FindCurrentVersion(instrument, model);

        public Fit GetFit(string instrument, string model, int? version) => stored.GetFit(instrument, model, version);
    }
}
