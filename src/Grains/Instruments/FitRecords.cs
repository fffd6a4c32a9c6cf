using CalGrid.Grains.Storage;
using CalGrid.Numerics;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Grains.Instruments;

/// <summary>Reads instruments and fits straight from a store: reading needs no grain, and so no silo.</summary>
internal sealed class FitRecords(IRecordStore store)
{
    public async Task<IReadOnlyList<string>> ListInstrumentsAsync() =>
        [.. (await store.ReadKeysAsync(Groups.Instruments)).Order(StringComparer.Ordinal)];

    public Task<InstrumentState?> FindInstrumentAsync(string instrument) =>
        store.FindAsync<InstrumentState>(Groups.Instruments, instrument);

    /// <exception cref="InputException">The store has no fit of this instrument.</exception>
    public async Task<InstrumentState> ReadInstrumentAsync(string instrument)
    {
        if (await FindInstrumentAsync(instrument) is { } index)
        {
            return index;
        }

        var known = await ListInstrumentsAsync();
        var unknown =
            known.Count == 0
                ? new InputException(
                    $"Unknown instrument '{instrument}': the store has no fits. Run 'calgrid calibrate' first, or name another store.")
                : Spelling.Unknown("instrument", instrument, known);
        throw unknown.AsNotFound();
    }

    /// <summary>A fit; the current one if <paramref name="version"/> is null.</summary>
    /// <exception cref="InputException">There is no such fit.</exception>
    public async Task<Fit> ReadAsync(string instrument, string model, int? version)
    {
        var index = await ReadInstrumentAsync(instrument);
        var entry = index.Find(model, version ?? index.CurrentVersion(model))
            ?? throw new InputException(WhyMissing(index, instrument, model, version)).AsNotFound();
        var fit = await store.FindAsync<Fit>(Groups.Fits(instrument), entry.Record)
            ?? throw new InputException($"Version {entry.Version} of the {model} fit of '{instrument}' has just been pruned.");
        return fit with { Version = entry.Version };
    }

    private static string WhyMissing(InstrumentState index, string instrument, string model, int? version)
    {
        var versions = index.Fits.Where(entry => entry.Model == model).Select(entry => entry.Version).ToList();
        if (versions.Count == 0)
        {
            return $"'{instrument}' has no {model} fit. It has fits of: "
                + $"{string.Join(", ", index.Fits.Select(entry => entry.Model).Distinct())}.";
        }

        return version is null
            ? $"'{instrument}' has no current {model} fit, since none passed its checks. To use one all the same, "
                + $"give --version {versions[^1]}."
            : $"'{instrument}' has no version {version} of its {model} fit. "
                + $"The newest versions are {string.Join(", ", versions.TakeLast(10))}.";
    }
}
