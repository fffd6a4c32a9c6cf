using CalGrid.Grains.Storage;

namespace CalGrid.Client.Grids;

/// <summary>The way to a store and its silos. Nothing is opened or started until it is needed.</summary>
internal interface ISiloLink : IAsyncDisposable
{
    /// <inheritdoc cref="IGrid.OutlivesProcess"/>
    bool OutlivesProcess { get; }

    /// <summary>Whether grains can be called without starting a silo for it.</summary>
    bool HasSilo { get; }

    /// <summary>Whether a silo that this process cannot call is running on the store.</summary>
    bool IsHeldByAnother { get; }

    /// <summary>The records. A store that does not exist reads as empty, and is not created.</summary>
    IRecordStore Store { get; }

    /// <summary>Connects, or starts the embedded silo. <see cref="Store"/> may be written afterwards.</summary>
    Task<IGrainFactory> GetGrainsAsync(CancellationToken cancellation);
}
