using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Requests;

/// <summary>Stored data and fits. Both are immutable, so reading them by id or version keeps a computation pure.</summary>
internal interface IDataSource
{
    /// <exception cref="InputException">There is no such dataset.</exception>
    MarketData GetDataset(string id);

    /// <summary>The version that is current, or null if there is none. It may change, so only <see cref="Request.Resolve"/> asks.</summary>
    int? FindCurrentVersion(string instrument, string model);

    /// <summary>A fit; the current one if <paramref name="version"/> is null.</summary>
    /// <exception cref="InputException">There is no such fit; the message says what there is.</exception>
    Fit GetFit(string instrument, string model, int? version);
}
