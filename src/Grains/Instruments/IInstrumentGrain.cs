namespace CalGrid.Grains.Instruments;

/// <summary>The one writer of an instrument's fits. Its key is the instrument's name. Every method may be repeated safely.</summary>
[Alias("instrument")]
internal interface IInstrumentGrain : IGrainWithStringKey
{
    /// <summary>Stores a fit, given as a record, as the next version of its model. The same origin gives the same version again.</summary>
    [Alias("add-fit")]
    Task<int> AddFitAsync(string origin, [Immutable] byte[] record);

    /// <summary>Makes a version current; false if there is no such fit.</summary>
    [Alias("use")]
    Task<bool> UseAsync(string model, int version);

    /// <summary>Deletes fits made before a time, but for each model's current one and its newest <paramref name="keep"/>.</summary>
    /// <returns>The number deleted.</returns>
    [Alias("prune")]
    Task<int> PruneAsync(DateTime before, int keep);
}
